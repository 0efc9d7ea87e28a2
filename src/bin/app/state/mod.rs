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
