//! The model, the searches, the design file and the commands that wrap them.
#![cfg(not(target_arch = "wasm32"))]

mod reference;
mod support;
