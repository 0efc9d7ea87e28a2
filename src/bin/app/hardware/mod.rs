//! Sensors, parts, and files out.

mod burst;
mod export;
mod feasibility;
mod layout;
mod part;
mod sensor;

pub use export::ExportPanel;
pub use part::PartPanel;
pub use sensor::SensorPanel;
