//! Tools for judging whether a design is worth building.

use leptos::prelude::*;

/// The tolerances of the bus's values, in step 3.
#[component]
pub fn RangesPanel() -> impl IntoView {}

/// The studies behind the verdict.
#[component]
pub fn VerdictPanel() -> impl IntoView {}
