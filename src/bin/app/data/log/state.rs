//! The logs that are open, how they are read, and when they replace the design's source.

use std::sync::Arc;

use leptos::prelude::*;
use vdb_explorer::import::{LogOptions, Preview, Role};
use vdb_explorer::{Design, Source, Word};

use crate::data::controls::{Form, column_key, numeric_columns};
use crate::examples;
use crate::jobs::Upload;
use crate::jobs::log::{Histogram, LogFiles, LogRead, ReadLog};
use crate::state::{Session, Store};
use crate::workers::Task;

/// The open logs. It is provided as a context.
#[derive(Clone, Copy)]
pub struct Log {
    pub(super) store: Store,
    pub(super) files: RwSignal<Vec<Upload>, LocalStorage>,
    options: RwSignal<LogOptions>,
    /// The physical unit of the values, which overrides the scale and offset.
    pub(super) unit: RwSignal<Option<String>>,
    pub(super) task: Task<ReadLog>,
    /// What last became the source: its label in the design, and how the files were read.
    applied: RwSignal<Option<(String, LogOptions)>>,
    /// The user asked for these files, and they have not become the source yet.
    is_wanted: StoredValue<bool>,
    /// A word that the user chose for these files. The design takes it once a read succeeds.
    next_word: StoredValue<Option<Word>>,
}

impl Log {
    pub fn provide() -> Self {
        let log = Self {
            store: expect_context(),
            files: RwSignal::new_local(Vec::new()),
            options: RwSignal::default(),
            unit: RwSignal::new(None),
            task: Task::new(),
            applied: RwSignal::new(None),
            is_wanted: StoredValue::new(false),
            next_word: StoredValue::new(None),
        };
        let session: Session = expect_context();
        // Hexadecimal, captured and converted values all depend on these.
        let format = log.store.select(|design| (design.word, design.layout.clone(), design.sensor.clone()));
        let follow = move |opened: &u32, before: Option<&u32>, _| {
            if before != Some(opened) {
                // A design that was opened keeps its own source.
                log.is_wanted.set_value(false);
                log.applied.set(None);
            }
            log.next_word.set_value(None);
            log.start(log.is_wanted.get_value() || untrack(|| log.is_in_use()));
        };
        Effect::watch(move || format.with(|_| session.opened()), follow, false);
        provide_context(log);
        log
    }

    /// Whether files are being read, so that the source may be about to change.
    pub fn is_reading(self) -> bool {
        self.task.busy()
    }

    /// The files behind the design's source and how they were read, while they are open.
    pub fn behind_source(self) -> Option<LogFiles> {
        let (_, options) = self.applied.get().filter(|_| self.is_in_use() && !self.is_wanted.get_value())?;
        Some(LogFiles { files: self.files.get(), options })
    }

    /// Each column of numbers in the files behind the design's source: its name, and how to read it.
    pub fn columns(self) -> Vec<(String, LogFiles)> {
        let Some((log, preview)) = self.behind_source().zip(self.last_preview()) else { return Vec::new() };
        numeric_columns(&preview)
            .map(|column| (format!("Column {column}"), log.with_column(column_key(&preview, column))))
            .collect()
    }

    /// The first three columns of numbers, side by side, of which the design's source is one.
    pub fn axes(self) -> Option<Vec<LogFiles>> {
        let (log, preview) = self.behind_source().zip(self.last_preview())?;
        let chosen = &preview.columns[preview.chosen?];
        let mut threes = preview.columns.windows(3);
        let axes = threes.find(|three| three.contains(chosen) && three.iter().all(|axis| axis.role == Role::Values))?;
        Some(axes.iter().map(|axis| log.with_column(column_key(&preview, axis))).collect())
    }

    pub(super) fn form(self) -> Form<LogOptions> {
        Form { options: self.options, changed: Callback::new(move |()| self.read()) }
    }

    /// Starts afresh with `files`. Options that suited other files could misread these.
    pub(super) fn open(self, files: Vec<Upload>) {
        self.close();
        self.add(files);
    }

    /// Merges `files` with those that are open.
    pub(super) fn add(self, files: Vec<Upload>) {
        self.files.update(|open| open.extend(files));
        self.read();
    }

    /// Forgets the files. The design keeps its source.
    pub(super) fn close(self) {
        self.task.abandon();
        self.task.output.set(None);
        self.task.error.set(None);
        self.files.set(Vec::new());
        self.options.set(LogOptions::default());
        self.unit.set(None);
        self.next_word.set_value(None);
        self.applied.set(None);
    }

    pub(super) fn cancel(self) {
        self.is_wanted.set_value(false);
        self.applied.set(None);
        self.task.abandon();
        self.task.output.set(None);
    }

    /// Reads the files, and makes them the source if that succeeds.
    pub(super) fn read(self) {
        self.start(true);
    }

    /// As [`Self::read`], but changes the design's word too.
    pub(super) fn read_as(self, word: Word) {
        self.next_word.set_value(Some(word));
        self.read();
    }

    pub(super) fn is_in_use(self) -> bool {
        self.applied.read().as_ref().is_some_and(|(label, _)| *label == self.store.design().source_label)
    }

    /// The preview of the last file opened: the one at fault, if any is.
    pub(super) fn preview(self) -> Signal<Option<Preview>> {
        Memo::new(move |_| self.last_preview()).into()
    }

    fn last_preview(self) -> Option<Preview> {
        self.task.output.get()?.previews.last().cloned()
    }

    fn start(self, apply: bool) {
        let files = self.files.get_untracked();
        if files.is_empty() {
            return;
        }
        self.is_wanted.set_value(apply);
        let design = untrack(|| self.store.design());
        let word = self.next_word.get_value().unwrap_or(design.word);
        let options = self.options_for(&design, word);
        let job = ReadLog { log: LogFiles { files, options: options.clone() }, word };
        self.task.start_then(job, move |read| {
            if apply && let Err(problem) = self.apply(read, word, &options) {
                self.task.error.set(Some(problem));
            }
        });
    }

    fn options_for(self, design: &Design, word: Word) -> LogOptions {
        let mut options = self.options.get_untracked();
        options.layout = design.layout.clone().filter(|layout| layout.check(word).is_ok());
        if let Some(unit) = self.unit.get_untracked()
            && design.sensor.as_ref().is_none_or(|sensor| options.convert(&unit, sensor).is_err())
        {
            // The sensor has changed to one that does not measure this unit.
            self.unit.set(None);
        }
        options
    }

    fn apply(self, read: &Arc<LogRead>, word: Word, options: &LogOptions) -> Result<(), String> {
        let Ok(Histogram { source, label, .. }) = &read.outcome else { return Ok(()) };
        self.store.edit(|design| {
            // Reading the same samples again must not undo the user's choice of the unseen share.
            let is_same = match (&design.source, source) {
                (Source::Histogram { counts: old, .. }, Source::Histogram { counts: new, .. }) => old == new,
                _ => false,
            };
            if !is_same || design.source_label != *label {
                (design.source, design.source_label) = (source.clone(), label.clone());
            }
            design.word = word;
            // An example's name would end up on the user's exports.
            if examples::ALL.iter().any(|example| example.name == design.name) {
                let file = &read.previews[0].file;
                design.name = file.rsplit_once('.').map_or(file.as_str(), |(stem, _)| stem).to_owned();
            }
        })?;
        self.is_wanted.set_value(false);
        self.applied.set(Some((label.clone(), options.clone())));
        Ok(())
    }
}
