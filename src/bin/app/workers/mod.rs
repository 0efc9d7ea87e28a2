//! Runs jobs on web workers. Components use a [`Task`]; the rest is its plumbing.

mod process;
mod queue;
mod task;

pub use queue::{status, warm_up};
pub use task::Task;
