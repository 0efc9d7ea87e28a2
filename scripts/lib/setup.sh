# shellcheck shell=bash
# Installs what the scripts need, once, and says so. Source this file; it moves to the repository's
# root. Pinned tools go to the user's cache folder, and no package is ever removed.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit
VDB_CACHE="${XDG_CACHE_HOME:-$HOME/.cache}/vdb-explorer"
export PATH="$VDB_CACHE/tools/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

say() { printf '==> %s\n' "$*" >&2; }

die() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

has() { command -v "$1" >/dev/null; }

# at_least MINIMUM VERSION
at_least() { [ -n "$2" ] && printf '%s\n' "$1" "$2" | sort --version-sort --check=quiet; }

# need_packages DEBIAN_PACKAGE...
need_packages() {
    local package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    has apt-get || die "this system has no apt-get; install your equivalents of: $*"
    for package in "$@"; do
        [ "$(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    say "Installing Debian packages: ${missing[*]}"
    [ "$(id -u)" = 0 ] || apt=(sudo "${apt[@]}")
    "${apt[@]}" update >&2
    "${apt[@]}" install --yes --no-install-recommends --no-remove "${missing[@]}" >&2 ||
        die "could not install ${missing[*]} without removing a package; see apt's message above"
}

# need_commands COMMAND[:DEBIAN_PACKAGE]...  Installs a package only where its command is missing.
need_commands() {
    local pair missing=()
    for pair in "$@"; do
        has "${pair%%:*}" || missing+=("${pair##*:}")
    done
    [ ${#missing[@]} = 0 ] || need_packages "${missing[@]}"
}

# need_python REQUIREMENTS_FILE  Puts an environment with exactly those packages first on PATH.
need_python() {
    local venv
    venv="$VDB_CACHE/python-$(cksum <"$1" | cut -d' ' -f1)"
    if [ ! -e "$venv/complete" ]; then
        need_packages python3-venv python3-dev
        say "Installing the Python packages of $1 into $venv"
        /usr/bin/python3 -m venv --clear "$venv"
        "$venv/bin/pip" install --quiet --requirement "$1" >&2
        touch "$venv/complete"
    fi
    export VIRTUAL_ENV="$venv" PATH="$venv/bin:$PATH"
}

# Node 20 or later, and the packages of package-lock.json.
need_node() {
    need_commands node:nodejs npm
    export PATH="$VDB_CACHE/node/node_modules/.bin:$PATH"
    if ! at_least v20 "$(node --version)"; then
        say "Installing Node 22 into $VDB_CACHE/node"
        npm install --silent --prefix "$VDB_CACHE/node" node@22 >&2
        hash -r
    fi
    if ! cmp -s package-lock.json node_modules/installed-lock.json; then
        say "Installing the npm packages of package-lock.json"
        npm ci --silent >&2
        cp package-lock.json node_modules/installed-lock.json
    fi
}

need_browsers() { need_commands chromium chromedriver:chromium-driver firefox-esr; }

rust_is_recent() {
    at_least "$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)" "$(rustc --version 2>/dev/null | cut -d' ' -f2)"
}

# rustup_add component|target NAME  Fails where rustup is absent or cannot download.
rustup_add() {
    has rustup || return
    rustup "$1" list --installed 2>/dev/null | grep "^$2" >/dev/null && return
    say "Adding the Rust $1 $2 with rustup"
    rustup "$1" add "$2" >&2
}

# Puts Debian's backported compiler first on PATH, without the rest of /usr/bin.
use_debian_rust() {
    local tool
    need_packages rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web lld-22
    mkdir -p "$VDB_CACHE/debian-rust"
    for tool in cargo cargo-clippy cargo-fmt clippy-driver rustc rustdoc rustfmt; do
        ln -sf "/usr/bin/$tool" "$VDB_CACHE/debian-rust/$tool"
    done
    # The linker of WebAssembly, under the name that the compiler asks for.
    ln -sf /usr/bin/lld-22 "$VDB_CACHE/debian-rust/rust-lld"
    export PATH="$VDB_CACHE/debian-rust:$PATH"
    rust_is_recent || die "Rust is older than Cargo.toml's rust-version; install a newer one with rustup"
}

# A stable compiler that is recent enough, with rustfmt and clippy.
need_rust() {
    need_commands cc:build-essential git
    if rust_is_recent &&
        { cargo clippy --version &>/dev/null || rustup_add component clippy; } &&
        { cargo fmt --version &>/dev/null || rustup_add component rustfmt; }; then
        return
    fi
    use_debian_rust
}

# need_cargo_tool CRATE COMMAND VERSION [CARGO_INSTALL_FLAG]...
need_cargo_tool() {
    [ "$("$2" --version 2>/dev/null | cut -d' ' -f2)" != "$3" ] || return 0
    say "Installing $1 $3 into $VDB_CACHE/tools (a few minutes, once)"
    # These tools run for seconds, so a quick build is worth more than a fast one.
    CARGO_PROFILE_RELEASE_LTO=off CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 \
        cargo install --quiet --force --root "$VDB_CACHE/tools" "$1" --version "$3" "${@:4}"
    hash -r
}
