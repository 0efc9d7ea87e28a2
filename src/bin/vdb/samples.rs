//! `vdb samples`.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args) -> Result<std::process::ExitCode, crate::Failure> {
    Err(crate::Failure::new("this command is not available yet"))
}

#[derive(clap::Args)]
pub struct LogArgs {}

impl LogArgs {
    pub fn read(
        &self,
        _: &[std::path::PathBuf],
        _: &vdb_explorer::Design,
    ) -> Result<vdb_explorer::Source, crate::Failure> {
        Err(crate::Failure::new("logs cannot be read yet"))
    }
}
