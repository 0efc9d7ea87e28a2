//! Runs jobs on web workers. Components use a [`Task`]; the rest is its plumbing.

mod process;
mod queue;
mod task;

pub use queue::status;
pub use task::Task;
