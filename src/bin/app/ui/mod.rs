//! The controls that every panel is made of.

mod choice;
mod field;
mod file;
mod menu;
mod notice;
mod number;
mod panel;
mod stages;
mod theme;
mod watch;

use std::cell::Cell;

use leptos::prelude::*;

pub use choice::{Check, Choice};
pub use field::{Field, OptionalField, TextField};
pub use file::FileButton;
pub use menu::{Menu, close_menus_on_leaving};
pub use notice::{Notices, Problem, Progress};
pub use number::{Slider, numbers, whole};
pub use panel::{Card, Fold, Step};
pub use stages::Stages;
pub use theme::{Appearance, ThemeButton};
pub use watch::{watch_in_view, watch_size};

/// Takes a control's new value, or says why not.
pub type Commit<T> = Callback<T, Result<(), String>>;

/// Puts a control's value into `signal`, and refuses none.
pub fn setter<T: Send + Sync + 'static>(signal: RwSignal<T>) -> Commit<T> {
    accepting(move |value| signal.set(value))
}

/// Hands a control's value to `take`, and refuses none.
pub fn accepting<T: 'static>(take: impl Fn(T) + Send + Sync + 'static) -> Commit<T> {
    Callback::new(move |value| {
        take(value);
        Ok(())
    })
}

/// An id that ties a label or a hint to its control.
fn unique_id() -> String {
    thread_local!(static LAST: Cell<u32> = const { Cell::new(0) });
    LAST.set(LAST.get() + 1);
    format!("control-{}", LAST.get())
}
