//! Sends a design between threads, for `#[serde(with = "super::packed")]`.
//!
//! A histogram of a million values would be a million JavaScript arrays, and a long task on the
//! page's main thread. So the source's counts travel as one typed array, and the rest as JSON.

use js_sys::Float64Array;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use vdb_explorer::{Design, Source};

#[derive(Serialize, Deserialize)]
struct Packed(String, #[serde(with = "serde_wasm_bindgen::preserve")] Float64Array);

pub fn serialize<S: Serializer>(design: &Design, serializer: S) -> Result<S::Ok, S::Error> {
    let mut design = design.clone();
    let mut flat = Vec::new();
    if let Source::Histogram { counts, .. } = &mut design.source {
        flat.extend(counts.drain(..).flat_map(|(value, weight)| [value.into(), weight]));
    }
    let json = serde_json::to_string(&design).map_err(ser::Error::custom)?;
    Packed(json, flat.as_slice().into()).serialize(serializer)
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Design, D::Error> {
    let Packed(json, flat) = Packed::deserialize(deserializer)?;
    let mut design: Design = serde_json::from_str(&json).map_err(de::Error::custom)?;
    if let Source::Histogram { counts, .. } = &mut design.source {
        counts.extend(flat.to_vec().as_chunks().0.iter().map(|&[value, weight]| (value as i32, weight)));
    }
    Ok(design)
}
