//! The `plot` stage.
