//! The `calibrate` stage.
