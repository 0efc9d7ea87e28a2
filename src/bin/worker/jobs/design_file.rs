//! Reading and writing the design file, which may be megabytes long.

use std::io::Read;

use serde::{Deserialize, Serialize};
use vdb_explorer::Design;

use super::protocol::{Context, Failure, Job, Lane};
use super::{Entry, Upload, entry};

pub const JOBS: &[Entry] = &[entry::<ReadDesign>(), entry::<WriteDesign>()];

#[derive(Serialize, Deserialize)]
pub struct ReadDesign(pub Upload);

#[derive(Serialize, Deserialize)]
pub struct Opened(#[serde(with = "super::packed")] pub Design);

impl Job for ReadDesign {
    const NAME: &'static str = "read design";
    const LANE: Lane = Lane::Files;
    type Progress = ();
    type Output = Opened;

    fn run(self, _: &Context<()>) -> Result<Opened, Failure> {
        let read = || -> Result<Design, Failure> {
            let mut bytes = Vec::new();
            self.0.reader().take(Design::MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
            Ok(Design::from_json(bytes)?)
        };
        read().map(Opened).map_err(|error| format!("{} cannot be opened: {error}", self.0.name()).into())
    }
}

#[derive(Serialize, Deserialize)]
pub struct WriteDesign(#[serde(with = "super::packed")] pub Design);

impl Job for WriteDesign {
    const NAME: &'static str = "write design";
    const LANE: Lane = Lane::Files;
    type Progress = ();
    type Output = serde_bytes::ByteBuf;

    fn run(self, _: &Context<()>) -> Result<Self::Output, Failure> {
        Ok(self.0.to_json().into_bytes().into())
    }
}
