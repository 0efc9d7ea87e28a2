//! The size of the paper's controller in an FPGA.

use super::Exhibit;

pub fn resources() -> Exhibit {
    Exhibit::default()
}
