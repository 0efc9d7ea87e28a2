//! Plots, for any plotters back end.
//!
//! A [`Figure`] is plain data of plot size. The functions here make figures from a design and its
//! results; a figure then draws itself on a canvas, or becomes SVG or CSV.
//!
//! ```
//! use vdb_explorer::plot::{Axis, Figure, Mark, Series, Theme};
//!
//! let power = [1e3, 1e4, 1e5].map(|ohms| (ohms, 3.3 * 3.3 / ohms));
//! let figure = Figure::new("Holding SDA low", Axis::new("Pull-up", "Ω").log(), Axis::new("Power", "W"))
//!     .with(Series::new("At 3.3 V", Mark::Line, power));
//! assert!(figure.to_svg((640, 360), Theme::Light).contains("10 kΩ"));
//! ```

mod axis;
mod calibration;
mod distribution;
mod draw;
mod figure;
mod frame;
mod reduce;
mod schedule;
mod shape;
mod table;
mod theme;
mod waveform;

pub use axis::Axis;
pub use calibration::{current_logs, edge_fit, noise_fit, power_comparison};
pub use distribution::{pmf, source, tail};
pub use figure::{Column, Figure, Mark, Series, Tone};
pub use frame::{Frame, Ruler};
pub use reduce::reduce;
pub use schedule::{open_ohm, schedule};
pub use theme::Theme;
pub use waveform::{vcd, waveform};
