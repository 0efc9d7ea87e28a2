//! An element's size and visibility, as signals.

use js_sys::Array;
use leptos::html;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::{IntersectionObserver, IntersectionObserverEntry, ResizeObserver};

/// The size of an element, in CSS pixels.
pub fn watch_size(element: NodeRef<html::Div>) -> Memo<(f64, f64)> {
    let size = RwSignal::new((0.0, 0.0));
    let measure = Closure::<dyn Fn()>::new(move || {
        if let Some(element) = element.try_get_untracked().flatten() {
            size.set((element.client_width().into(), element.client_height().into()));
        }
    });
    let observer = ResizeObserver::new(measure.as_ref().unchecked_ref()).expect("the callback is a function");
    let watcher = StoredValue::new_local((observer, measure));
    element.on_load(move |element| watcher.read_value().0.observe(&element));
    on_cleanup(move || _ = watcher.try_with_value(|watcher| watcher.0.disconnect()));
    Memo::new(move |_| size.get())
}

/// Whether any of an element is on the screen.
pub fn watch_in_view(element: NodeRef<html::Div>) -> Signal<bool> {
    let is_in_view = RwSignal::new(false);
    let note = Closure::<dyn Fn(Array)>::new(move |changes: Array| {
        is_in_view.try_set(changes.at(-1).unchecked_into::<IntersectionObserverEntry>().is_intersecting());
    });
    let observer = IntersectionObserver::new(note.as_ref().unchecked_ref()).expect("the callback is a function");
    let watcher = StoredValue::new_local((observer, note));
    element.on_load(move |element| watcher.read_value().0.observe(&element));
    on_cleanup(move || _ = watcher.try_with_value(|watcher| watcher.0.disconnect()));
    is_in_view.into()
}
