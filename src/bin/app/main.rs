//! The page. It holds one design as its state, and derives all else from it on web workers.

mod assess;
mod browser;
mod chart;
mod data;
mod examples;
mod hardware;
mod inputs;
#[path = "../worker/jobs/mod.rs"]
mod jobs;
mod paper;
mod result;
mod shell;
mod state;
mod ui;
mod workers;

#[cfg(test)]
wasm_bindgen_test::wasm_bindgen_test_configure!(run_in_browser);

fn main() {
    // A new worker needs this thread for a moment. Given that first, it loads while the page is built.
    workers::warm_up(jobs::protocol::Lane::Result);
    let mount = || {
        browser::replace_splash();
        leptos::mount::mount_to_body(shell::App);
    };
    leptos::prelude::set_timeout(mount, std::time::Duration::from_millis(40));
}
