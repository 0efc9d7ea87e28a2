//! Share links: `#v1=`, then the design file, compressed by zlib, in URL-safe Base64.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;
use vdb_explorer::Design;

const PREFIX: &str = "#v1=";
/// Mail and chat programs cut links that are much longer.
const LONGEST_FRAGMENT: usize = 8_000;
/// No design that fits a link is larger than this.
const LARGEST_DESIGN: usize = 1 << 18;

/// The fragment of a link to `design`, unless it would be too long.
pub fn encode(design: &Design) -> Option<String> {
    let json = serde_json::to_string(design).ok().filter(|json| json.len() <= LARGEST_DESIGN)?;
    let fragment = format!("{PREFIX}{}", URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(json.as_bytes(), 6)));
    (fragment.len() <= LONGEST_FRAGMENT).then_some(fragment)
}

/// The design in a link's fragment, or why it cannot be read.
pub fn decode(fragment: &str) -> Result<Design, String> {
    let packed = fragment.strip_prefix(PREFIX).ok_or("it is not a design link, or it comes from a newer release")?;
    let compressed = URL_SAFE_NO_PAD.decode(packed).ok();
    let json = compressed.and_then(|bytes| decompress_to_vec_zlib_with_limit(&bytes, LARGEST_DESIGN).ok());
    super::parse(&json.and_then(|json| String::from_utf8(json).ok()).ok_or("it was cut short or altered")?)
}

#[cfg(test)]
mod tests {
    use wasm_bindgen_test::wasm_bindgen_test;

    use super::*;
    use crate::examples;

    #[wasm_bindgen_test]
    fn a_design_survives_its_link() {
        let design = examples::first();
        assert_eq!(decode(&encode(&design).unwrap()), Ok(design));
    }

    #[wasm_bindgen_test]
    fn no_shortened_link_opens() {
        let fragment = encode(&examples::first()).unwrap();
        assert!((0..fragment.len()).step_by(7).all(|end| decode(&fragment[..end]).is_err()));
    }
}
