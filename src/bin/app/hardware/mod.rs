//! Sensors, parts, and files out.

use leptos::prelude::*;

/// The sensor and its word layout, in step 1.
#[component]
pub fn SensorPanel() -> impl IntoView {}

/// The modulator, in step 3.
#[component]
pub fn PartPanel() -> impl IntoView {}

/// The downloads of step 5.
#[component]
pub fn ExportPanel() -> impl IntoView {}
