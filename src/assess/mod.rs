//! The `assess` stage.
