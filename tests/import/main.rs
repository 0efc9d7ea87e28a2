//! Logs, captures, traces and calibrations. Fixtures are synthetic, except in `real_data`.
#![cfg(not(target_arch = "wasm32"))]

mod archives;
mod calibration;
mod captures;
mod command_line;
mod forms;
mod limits;
mod mutation;
mod properties;
mod real_data;
mod refusals;
mod support;
mod traces;
mod values;
