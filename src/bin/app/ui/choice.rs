//! Drop-down lists and check boxes.

use leptos::prelude::*;

use super::{Commit, Problem, unique_id};

/// One of several named options, by its place in the list.
#[component]
pub fn Choice(
    #[prop(into)] label: String,
    #[prop(optional, into)] hint: Signal<String>,
    #[prop(into)] options: Signal<Vec<String>>,
    /// None shows `otherwise`.
    #[prop(into)]
    chosen: Signal<Option<usize>>,
    #[prop(default = "Custom".to_string().into(), into)] otherwise: Signal<String>,
    commit: Commit<usize>,
) -> impl IntoView {
    let id = unique_id();
    let options = Memo::new(move |_| options.get());
    let problem = RwSignal::new(None);
    let choose =
        move |event| problem.set(event_target_value(&event).parse().ok().and_then(|index| commit.run(index).err()));
    // Tracking `problem` puts the list back after a choice that was refused or that changed nothing.
    let is_chosen = move |index: Option<usize>| move || problem.with(|_| chosen.get() == index);
    let list = move || {
        let option = |(index, name)| view! { <option value=index prop:selected=is_chosen(Some(index))>{name}</option> };
        options.get().into_iter().enumerate().map(option).collect_view()
    };
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <select id=id.clone() aria-describedby=format!("{id}-hint") on:change=choose>
                <option hidden prop:selected=is_chosen(None)>{otherwise}</option>
                {list}
            </select>
            <p class="hint" id=format!("{id}-hint")>{hint}</p>
            <Problem text=problem />
        </div>
    }
}

/// A check box with its label.
#[component]
pub fn Check(
    #[prop(into)] label: String,
    #[prop(optional)] hint: &'static str,
    #[prop(into)] checked: Signal<bool>,
    commit: Commit<bool>,
) -> impl IntoView {
    let id = unique_id();
    let problem = RwSignal::new(None);
    view! {
        <div class="field">
            <label class="check">
                <input type="checkbox" aria-describedby=id.clone() prop:checked=move || problem.with(|_| checked.get())
                    on:change=move |event| problem.set(commit.run(event_target_checked(&event)).err()) />
                {label}
            </label>
            <p class="hint" id=id>{hint}</p>
            <Problem text=problem />
        </div>
    }
}
