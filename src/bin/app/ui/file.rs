//! Choosing files.

use leptos::prelude::*;

use crate::browser;
use crate::jobs::Upload;

/// A file input that looks like a button.
#[component]
pub fn FileButton(
    /// The input's accessible name, and its text if there are no children.
    label: &'static str,
    #[prop(optional)] multiple: bool,
    #[prop(default = "button")] class: &'static str,
    /// Gets at least one file.
    chosen: Callback<Vec<Upload>>,
    #[prop(optional)] children: Option<Children>,
) -> impl IntoView {
    let choose = move |event: web_sys::Event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        let files = browser::uploads(input.files());
        // Or choosing the same file again would not count as a change.
        input.set_value("");
        if !files.is_empty() {
            chosen.run(files);
        }
    };
    view! {
        <label class=format!("file {class}")>
            <input type="file" aria-label=label multiple=multiple on:change=choose />
            {children.map_or_else(|| label.into_any(), |children| children())}
        </label>
    }
}
