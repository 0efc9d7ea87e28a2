//! Logs and measurements in.

use leptos::prelude::*;

/// Reads a log into the design's source, in step 1.
#[component]
pub fn LogPanel() -> impl IntoView {}

/// Finds the bus's values from measurements.
#[component]
pub fn CalibrationPanel() -> impl IntoView {}
