//! The light and dark themes.

use leptos::prelude::*;
use vdb_explorer::plot::Theme;
use wasm_bindgen::prelude::*;

use crate::browser;

const KEY: &str = "vdb-explorer/theme";

/// The theme in use: the user's last choice, or else the system's.
#[derive(Clone, Copy)]
pub struct Appearance(pub RwSignal<Theme>);

impl Appearance {
    pub fn provide() {
        let system = window().match_media("(prefers-color-scheme: dark)").ok().flatten();
        let preferred = {
            let system = system.clone();
            move || {
                let chosen = browser::storage().and_then(|storage| storage.get_item(KEY).ok()?);
                let dark =
                    chosen.map_or_else(|| system.as_ref().is_some_and(|query| query.matches()), |name| name == "dark");
                if dark { Theme::Dark } else { Theme::Light }
            }
        };
        let theme = RwSignal::new(preferred());
        if let Some(system) = system {
            system.set_onchange(Some(
                Closure::<dyn Fn()>::new(move || theme.set(preferred())).into_js_value().unchecked_ref(),
            ));
        }
        Effect::new(move |_| {
            document().document_element().map(|root| root.set_attribute("data-theme", name(theme.get())))
        });
        provide_context(Self(theme));
    }
}

fn name(theme: Theme) -> &'static str {
    if theme == Theme::Dark { "dark" } else { "light" }
}

#[component]
pub fn ThemeButton() -> impl IntoView {
    let Appearance(theme) = expect_context();
    let other = move || if theme.get() == Theme::Dark { Theme::Light } else { Theme::Dark };
    let switch = move |_| {
        theme.set(other());
        browser::storage().map(|storage| storage.set_item(KEY, name(theme.get())));
    };
    let label = move || format!("Use the {} theme", name(other()));
    view! { <button class="quiet" aria-label=label title=label on:click=switch><span class="contrast"></span></button> }
}
