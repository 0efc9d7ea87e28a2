//! What follows the first word in the same read.

use leptos::prelude::*;
use vdb_explorer::{BurstItem, BurstWord, Design, Source};

use crate::data::{Log, sentence};
use crate::examples::sources;
use crate::jobs::log::ReadLog;
use crate::state::Store;
use crate::ui::{Choice, Field, Notices, Problem, Progress, TextField, whole};
use crate::workers::Task;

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
            "What follows the first word in one read. Each word gets a schedule of its own. Its values can be "
            "another column of the open log."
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
    let (log, notices, reading) = (expect_context::<Log>(), expect_context::<Notices>(), Task::<ReadLog>::new());
    // A column that was read for an earlier design must not reach this one.
    Effect::watch(move || store.changes(), move |_, _, _| (reading.abandon(), reading.error.set(None)), false);
    let options = Signal::derive(move || {
        let names = ["Copy the first word's"].into_iter().chain(sources::ALL.map(|source| source.label));
        names.map(String::from).chain(log.columns().into_iter().map(|(name, _)| name)).collect()
    });
    let feed = move |source: &Source, label: &str| {
        let fed = (source.clone(), label.to_owned());
        store.edit(|design| change_word(design, index, |later| (later.source, later.source_label) = fed))
    };
    let choose = move |choice: usize| {
        let design = store.design();
        let later = word_at(&design, index).ok_or("the word is gone")?;
        let word = later.word.unwrap_or(design.word);
        let Some(choice) = choice.checked_sub(1) else { return feed(&design.source, &design.source_label) };
        if let Some(synthetic) = sources::ALL.get(choice) {
            return feed(&synthetic.source(word), synthetic.label);
        }
        let (_, mut log) = log.columns().into_iter().nth(choice - sources::ALL.len()).ok_or("the log was closed")?;
        log.options.layout = later.layout.clone().or(log.options.layout);
        reading.start_then(ReadLog { log, word }, move |read| match &read.outcome {
            Ok(histogram) => {
                reading.error.set(feed(&histogram.source, &histogram.label).err());
                if !read.warnings.is_empty() {
                    notices.warn(read.warnings.iter().map(|warning| sentence(warning)).collect::<Vec<_>>().join(" "));
                }
            }
            Err(error) => reading.error.set(Some(sentence(&error.to_string()))),
        });
        Ok(())
    };
    let rename = move |name| store.annotate(|design| change_word(design, index, |word| word.name = name));
    view! {
        <TextField label="Word" value=name commit=Callback::new(rename) />
        <Choice label="Its values" options chosen=Signal::stored(None)
            otherwise=label commit=Callback::new(choose) />
        <Show when=move || reading.busy()>
            <Progress label="Reading the column" fraction=Signal::derive(move || reading.progress.get().map(|at| *at))
                cancel=Callback::new(move |()| reading.abandon()) />
        </Show>
        <Problem text=reading.error />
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
