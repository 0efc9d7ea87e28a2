//! The commands that assess a solved design.

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: &Command) -> Result<std::process::ExitCode, crate::Failure> {
    match *command {}
}
