//! The bundle: its downloads, and a preview of each file.

use std::sync::Arc;

use leptos::html;
use leptos::prelude::*;
use vdb_explorer::Design;
use vdb_explorer::export::File;
use web_sys::Url;

use crate::browser;
use crate::jobs::Upload;
use crate::jobs::design_file::{Opened, ReadDesign};
use crate::jobs::hardware::{Export, Exported};
use crate::state::Store;
use crate::ui::{Choice, FileButton, Fold, Problem, accepting, watch_in_view};
use crate::workers::Task;

/// A design file can run to megabytes, which would stall the page.
const PREVIEW_CHARACTERS: usize = 50_000;
/// The files that have a button of their own.
const DIRECT: [(&str, &str); 2] = [("Download Verilog", "vdb_core.v"), ("Download C header", "vdb_table.h")];

/// The downloads of step 5.
#[component]
pub fn ExportPanel() -> impl IntoView {
    let store: Store = expect_context();
    let (preview, saving, place) = (Task::<Export>::new(), Task::<Export>::new(), NodeRef::<html::Div>::new());
    let others = RwSignal::new(Vec::<Arc<Opened>>::new());
    let has_codes = store.select(|design| design.channel.nominal_code().is_some());
    let blocked = Memo::new(move |_| match store.solved() {
        _ if !has_codes.get() => {
            Some("A bit-flip channel has probabilities, not codes, so there is no hardware to export.")
        }
        None if store.is_busy() => Some("Exports wait for the new result."),
        None => Some("There is no current schedule to export."),
        Some(_) => None,
    });
    let job = move || {
        let first = store.solved().filter(|_| has_codes.get())?;
        let others = others.get().into_iter().map(|other| Opened(other.0.clone()));
        Some(Export([Opened(Design::clone(&first))].into_iter().chain(others).collect()))
    };

    // Whatever was made for an earlier result goes, even a download that has been asked for.
    let is_wanted = RwSignal::new(true);
    Effect::new(move || {
        let _ = (store.solved(), others.track());
        for task in [preview, saving] {
            task.abandon();
            task.output.set(None);
            task.error.set(None);
        }
        is_wanted.set(true);
    });
    let is_in_view = watch_in_view(place);
    Effect::new(move || {
        if is_wanted.get()
            && is_in_view.get()
            && let Some(job) = untrack(job)
        {
            is_wanted.set(false);
            preview.start(job);
        }
    });
    let exported = move || preview.output.get().filter(|_| blocked.read().is_none());

    // A name of None is the zip.
    let save = move |name: Option<&'static str>| {
        let zip_name = browser::file_stem(&store.design().name, "vdb") + ".zip";
        let download =
            move |exported: &Arc<Exported>| match exported.bundle.files.iter().find(|file| Some(&*file.name) == name) {
                Some(file) => browser::download(&file.name, file.text.as_bytes()),
                None => browser::download(&zip_name, &exported.zip),
            };
        match (exported(), job()) {
            (Some(exported), _) => download(&exported),
            (None, Some(job)) => saving.start_then(job, download),
            (None, None) => (),
        }
    };
    let is_disabled = move || blocked.read().is_some() || preview.error.read().is_some();
    let direct = DIRECT.map(
        |(label, name)| view! { <button disabled=is_disabled on:click=move |_| save(Some(name))>{label}</button> },
    );
    let is_over =
        move || blocked.read().is_none() && store.outcome().is_some_and(|outcome| !outcome.evaluation.within_budget);
    let shown = RwSignal::new("README.md".to_owned());
    view! {
        <div class="stack export" node_ref=place>
            <p class="hint">
                "Verilog with testbenches, firmware, pins and a Makefile for an iCEBreaker board, a wiring diagram "
                "and SPICE netlists. All of it is simulated; none of it was tried on a board."
            </p>
            <div class="row">
                <button class="primary" disabled=is_disabled
                    on:click=move |_| save(None)>"Download bundle (zip)"</button>
                {direct}
            </div>
            {move || blocked.get().map(|reason| view! { <p class="blocked">{reason}</p> })}
            <Show when=is_over>
                <p class="problem">"This schedule breaks its budget, and every exported file says so."</p>
            </Show>
            <Problem text=Signal::derive(move || preview.error.get().or_else(|| saving.error.get())) />
            {move || exported().map(|exported| view! { <Files exported shown /> })}
            <Fold title="More sensors on this bus"><Others others /></Fold>
        </div>
    }
}

#[component]
fn Files(exported: Arc<Exported>, shown: RwSignal<String>) -> impl IntoView {
    let bundle = &exported.bundle;
    let warnings: Vec<_> = bundle.warnings.iter().map(|warning| view! { <li>{warning.clone()}</li> }).collect();
    let names: Vec<String> = bundle.files.iter().map(|file| file.name.clone()).collect();
    let exported = StoredValue::new(exported);
    let index = Signal::derive(move || {
        exported.read_value().bundle.files.iter().position(|file| file.name == *shown.read()).or(Some(0))
    });
    let file_at = move |index: Option<usize>| exported.read_value().bundle.files[index.unwrap_or(0)].clone();
    let save = move |_| {
        let file = file_at(index.get());
        browser::download(&file.name, file.text.as_bytes());
    };
    view! {
        {(!warnings.is_empty()).then(|| view! { <ul class="warning" aria-label="Before you build">{warnings}</ul> })}
        <div class="row chooser">
            <Choice label="Preview" options=names chosen=index
                commit=accepting(move |index| shown.set(file_at(Some(index)).name)) />
            <button on:click=save>"Download this file"</button>
        </div>
        {move || preview(&file_at(index.get()))}
    }
}

fn preview(file: &File) -> AnyView {
    if file.name.ends_with(".svg") {
        let url =
            Url::create_object_url_with_blob(&browser::blob("image/svg+xml", file.text.as_bytes())).unwrap_or_default();
        let source = url.clone();
        on_cleanup(move || drop(Url::revoke_object_url(&url)));
        return view! { <img class="preview" src=source alt="Wiring diagram with its parts list" /> }.into_any();
    }
    let mut text: String = file.text.chars().take(PREVIEW_CHARACTERS).collect();
    if text.len() < file.text.len() {
        text += "\n… The download has the rest.";
    }
    view! { <pre class="preview" tabindex="0" role="group" aria-label=format!("Text of {}", file.name)>{text}</pre> }
        .into_any()
}

/// The solved designs of the bus's other sensors.
#[component]
fn Others(others: RwSignal<Vec<Arc<Opened>>>) -> impl IntoView {
    let task = Task::<ReadDesign>::new();
    let add = move |mut files: Vec<Upload>| {
        task.start_then(ReadDesign(files.remove(0)), move |design| others.write().push(Arc::clone(design)));
    };
    let row = move |(index, other): (usize, Arc<Opened>)| {
        let (place, name) = (index + 2, if other.0.name.is_empty() { "unnamed" } else { &other.0.name });
        view! {
            <div class="row">
                <span>{format!("Design {place}: {name}")}</span>
                <button class="quiet" aria-label=format!("Remove design {place}")
                    on:click=move |_| drop(others.write().remove(index))>"×"</button>
            </div>
        }
    };
    view! {
        <p class="hint">
            "One controller serves up to eight sensors. Solve and save each one's design on the same bus, "
            "then add it here."
        </p>
        {move || others.get().into_iter().enumerate().map(row).collect_view()}
        <div class="row"><FileButton label="Add a saved design" chosen=Callback::new(add) /></div>
        <Problem text=task.error />
    }
}
