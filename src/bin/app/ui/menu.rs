//! Drop-down menus.

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

/// A button that opens a small panel. A click on a button of class `item` closes it.
#[component]
pub fn Menu(
    text: &'static str,
    /// The accessible name, if `text` does not say enough.
    #[prop(optional, into)]
    label: MaybeProp<String>,
    /// Built each time the menu opens.
    children: ChildrenFn,
) -> impl IntoView {
    let open = RwSignal::new(false);
    view! {
        <details class="menu" on:toggle=move |event| open.set(event_target::<Element>(&event).has_attribute("open"))>
            <summary class="button quiet" aria-label=move || label.get()>{text}</summary>
            <div class="sheet">{move || open.get().then(|| children())}</div>
        </details>
    }
}

/// Closes the open menu on Escape, on choosing an item, and on going elsewhere.
pub fn close_menus_on_leaving() {
    let open_menu = || document().query_selector("details.menu[open]").ok().flatten();
    let dismiss = move || {
        let menu = open_menu()?;
        menu.remove_attribute("open").ok()?;
        menu.first_element_child()?.unchecked_into::<HtmlElement>().focus().ok()
    };
    let leave = move |event: &web_sys::Event| {
        let target = event.target()?.dyn_into::<Element>().ok()?;
        open_menu().filter(|menu| !menu.contains(Some(&target)))?.remove_attribute("open").ok()
    };
    window_event_listener(ev::pointerdown, move |event| _ = leave(&event));
    window_event_listener(ev::keyup, move |event| _ = if event.key() == "Escape" { dismiss() } else { leave(&event) });
    window_event_listener(ev::click, move |event| {
        let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
        if target.is_some_and(|target| target.closest("button.item").is_ok_and(|item| item.is_some())) {
            dismiss();
        }
    });
}
