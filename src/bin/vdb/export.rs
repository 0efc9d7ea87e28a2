//! `vdb export`.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<std::process::ExitCode, crate::Failure> {
    Err(crate::Failure::new("this command is not available yet"))
}
