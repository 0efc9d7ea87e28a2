//! The `parts` stage.
