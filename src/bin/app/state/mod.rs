//! The page's state: one design, its history, and its result.

mod history;
mod link;
mod session;
mod shelf;
mod snapshot;
mod solving;
mod store;

pub use session::Session;
pub use shelf::Slot;
pub use store::Store;

/// Reads a design that the page itself wrote. `Design::from_json` also takes other encodings, whose
/// tables would add a fifth to the page's size; the worker reads users' files with that.
fn parse(json: &[u8]) -> Result<vdb_explorer::Design, String> {
    let design: vdb_explorer::Design = serde_json::from_slice(json).map_err(|error| error.to_string())?;
    design.check().map_err(|error| error.to_string())?;
    Ok(design)
}
