//! The controls that every panel is made of.

mod choice;
mod field;
mod file;
mod menu;
mod notice;
mod panel;
mod theme;

use std::cell::Cell;

use leptos::prelude::Callback;

pub use choice::{Check, Choice};
pub use field::{Field, OptionalField, Slider, TextField, whole};
pub use file::FileButton;
pub use menu::{Menu, close_menus_on_leaving};
pub use notice::{Notices, Problem, Progress};
pub use panel::{Card, Fold, Step};
pub use theme::{Appearance, ThemeButton};

/// Takes a control's new value, or says why not.
pub type Commit<T> = Callback<T, Result<(), String>>;

/// An id that ties a label or a hint to its control.
fn unique_id() -> String {
    thread_local!(static LAST: Cell<u32> = const { Cell::new(0) });
    LAST.set(LAST.get() + 1);
    format!("control-{}", LAST.get())
}
