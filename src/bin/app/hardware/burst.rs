//! What follows the first word in the same read.

use leptos::prelude::*;
use vdb_explorer::{BurstItem, BurstWord, Design, Source};

use crate::examples::sources;
use crate::state::Store;
use crate::ui::{Choice, Field, Problem, TextField, whole};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Word,
    Status,
    Crc,
}

fn kind(item: &BurstItem) -> Kind {
    match item {
        BurstItem::Word(_) => Kind::Word,
        BurstItem::Status { .. } => Kind::Status,
        _ => Kind::Crc,
    }
}

#[component]
pub fn Burst() -> impl IntoView {
    let store: Store = expect_context();
    let kinds = store.select(|design| design.burst.iter().map(kind).enumerate().collect::<Vec<_>>());
    let problem = RwSignal::new(None);
    let add = move |item: BurstItem| problem.set(store.edit(|design| design.burst.push(item)).err());
    let row = move |(index, kind): (usize, Kind)| {
        let fields = match kind {
            Kind::Word => view! { <LaterWord index /> }.into_any(),
            Kind::Status => view! { <Status index /> }.into_any(),
            Kind::Crc => view! { <p>"A CRC byte, at the nominal code."</p> }.into_any(),
        };
        let remove = move |_| problem.set(store.edit(|design| drop(design.burst.remove(index))).err());
        let place = index + 2;
        view! {
            <div class="burst-item" role="group" aria-label=format!("Item {place} of the read")>
                <div class="stack wide">{fields}</div>
                <button class="quiet" aria-label=format!("Remove item {place}") on:click=remove>"×"</button>
            </div>
        }
    };
    view! {
        <p class="hint">
            "What follows the first word in one read. Each word gets a schedule of its own. To give one a log, "
            "load that column above and copy it here."
        </p>
        <For each=move || kinds.get() key=|&item| item children=row />
        <div class="row">
            <button on:click=move |_| add(BurstItem::Word(BurstWord::new("", Source::Uniform)))>"Add a word"</button>
            <button on:click=move |_| add(BurstItem::Status { bytes: 1 })>"Add status"</button>
            <button on:click=move |_| add(BurstItem::Crc)>"Add a CRC"</button>
        </div>
        <Problem text=problem />
    }
}

fn word_at(design: &Design, index: usize) -> Option<&BurstWord> {
    if let Some(BurstItem::Word(word)) = design.burst.get(index) { Some(word) } else { None }
}

fn change_word(design: &mut Design, index: usize, change: impl FnOnce(&mut BurstWord)) {
    if let Some(BurstItem::Word(word)) = design.burst.get_mut(index) {
        change(word);
    }
}

#[component]
fn LaterWord(index: usize) -> impl IntoView {
    let store: Store = expect_context();
    let name = store.select(move |design| word_at(design, index).map(|word| word.name.clone()).unwrap_or_default());
    let label = store.select(move |design| match word_at(design, index) {
        Some(word) if word.source == Source::Uniform => "Uniform".to_owned(),
        Some(word) if !word.source_label.is_empty() => word.source_label.clone(),
        _ => "A histogram".to_owned(),
    });
    let options = ["Copy the first word's"].into_iter().chain(sources::ALL.map(|source| source.label));
    let options: Vec<_> = options.map(String::from).collect();
    let choose = move |choice: usize| {
        store.edit(|design| {
            let word = word_at(design, index).and_then(|later| later.word).unwrap_or(design.word);
            let source = match choice.checked_sub(1).map(|choice| sources::ALL[choice]) {
                Some(synthetic) => (synthetic.source(word), synthetic.label.to_owned()),
                None => (design.source.clone(), design.source_label.clone()),
            };
            change_word(design, index, |later| (later.source, later.source_label) = source);
        })
    };
    let rename = move |name| store.annotate(|design| change_word(design, index, |word| word.name = name));
    view! {
        <TextField label="Word" value=name commit=Callback::new(rename) />
        <Choice label="Its values" options chosen=Signal::stored(None)
            otherwise=label commit=Callback::new(choose) />
    }
}

#[component]
fn Status(index: usize) -> impl IntoView {
    let store: Store = expect_context();
    let value = store.select(move |design| match design.burst.get(index) {
        Some(&BurstItem::Status { bytes }) => bytes.into(),
        _ => 0.0,
    });
    let commit = move |bytes| {
        whole(bytes).and_then(|bytes| store.edit(|design| design.burst[index] = BurstItem::Status { bytes }))
    };
    view! { <Field label="Status bytes" hint="They keep the nominal code." value commit=Callback::new(commit) /> }
}
