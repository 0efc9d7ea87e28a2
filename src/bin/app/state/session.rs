//! Where designs come from and go to: the shelf, links and files.

use leptos::ev;
use leptos::prelude::*;
use vdb_explorer::Design;
use wasm_bindgen::JsValue;

use super::autosave::Autosave;
use super::{Slot, Store, link};
use crate::jobs::Upload;
use crate::jobs::design_file::{ReadDesign, WriteDesign};
use crate::ui::Notices;
use crate::workers::Task;
use crate::{browser, examples};

/// Opens, autosaves, saves and shares the design in the [`Store`].
#[derive(Clone, Copy)]
pub struct Session {
    store: Store,
    notices: Notices,
    autosave: Autosave,
    opened: RwSignal<u32>,
    wants_file: RwSignal<bool>,
    reader: Task<ReadDesign>,
    writer: Task<WriteDesign>,
}

impl Session {
    /// Starts from the last design kept, or the first example, and then follows any link.
    pub fn provide(notices: Notices) -> Self {
        let restored = Slot::all().into_iter().next().and_then(|slot| Some((read(&slot, notices)?, slot)));
        let (design, slot) = restored.map_or_else(|| (examples::first(), None), |(design, slot)| (design, Some(slot)));
        let store = Store::provide(design);
        let session = Self {
            store,
            notices,
            autosave: Autosave::start(store, notices, slot),
            opened: RwSignal::new(0),
            wants_file: RwSignal::new(false),
            reader: Task::new(),
            writer: Task::new(),
        };
        provide_context(session);
        session.follow_link();
        window_event_listener(ev::hashchange, move |_| session.follow_link());
        // A shared link stops describing the design at its next change.
        Effect::watch(move || store.changes(), move |_, _, _| set_fragment(""), false);
        session.serve_files();
        session
    }

    /// Whether the result is being computed, or a file that will change it is being read.
    pub fn is_busy(self) -> bool {
        self.store.is_busy() || self.reader.busy() || expect_context::<crate::data::Log>().is_reading()
    }

    /// How many designs have been opened.
    pub fn opened(self) -> u32 {
        self.opened.get()
    }

    /// Opens a design. The one before stays on the shelf, and a step back in the history.
    pub fn open(self, design: Design) {
        self.autosave.leave_slot();
        *self.opened.write() += 1;
        if let Err(reason) = self.store.adopt(design) {
            self.notices.warn(format!("The design cannot be opened: {reason}"));
        }
    }

    pub fn open_example(self, design: Design) {
        self.open(design);
        self.autosave.skip_until_changed();
    }

    pub fn open_kept(self, slot: Slot) {
        if !self.autosave.is_in(&slot)
            && let Some(design) = read(&slot, self.notices)
        {
            self.open(design);
            self.autosave.take_slot(slot);
        }
    }

    pub fn open_file(self, file: Upload) {
        self.notices.clear();
        self.reader.start_then(ReadDesign(file), move |read| self.open(read.0.clone()));
    }

    /// Downloads the design file, as soon as it has its setting.
    pub fn save_file(self) {
        self.wants_file.set(true);
    }

    /// Puts a link to the design in the address bar and on the clipboard.
    pub fn share(self) {
        let Some(fragment) = link::encode(&self.store.design()) else {
            self.notices.tell("This design holds too much data for a link, so here is its file to send instead.");
            return self.save_file();
        };
        set_fragment(&fragment);
        self.notices.tell("A link to this design is in the address bar.");
        let clipboard = window().navigator().clipboard();
        // Pages on plain HTTP have no clipboard.
        if !clipboard.is_undefined() {
            let copied = clipboard.write_text(&window().location().href().unwrap_or_default());
            leptos::task::spawn_local(async move {
                if copied.await.is_ok() {
                    self.notices.tell("A link to this design is on the clipboard, and in the address bar.");
                }
            });
        }
    }

    /// A damaged link stays in the address bar. A good one is cleared, or a reload would reopen it.
    fn follow_link(self) {
        let fragment = window().location().hash().unwrap_or_default();
        if fragment.len() <= 1 {
            return;
        }
        match link::decode(&fragment) {
            Ok(design) => {
                set_fragment("");
                if design != *self.store.design() {
                    self.open(design);
                }
            }
            Err(reason) => self.notices.salvage(format!("The link cannot be opened: {reason}."), fragment),
        }
    }

    fn serve_files(self) {
        Effect::new(move || {
            if self.wants_file.get() && !self.is_busy() {
                self.wants_file.set(false);
                let design = untrack(|| self.store.design());
                let name = format!("{}.design.json", browser::file_stem(&design.name, "vdb"));
                self.writer.start_then(WriteDesign(Design::clone(&design)), move |json| {
                    browser::download(&name, json.as_bytes())
                });
            }
        });
        for error in [self.reader.error, self.writer.error] {
            Effect::new(move |_| error.get().map(|error| self.notices.warn(error)));
        }
    }
}

/// The design in `slot`. A damaged one stays where it is.
fn read(slot: &Slot, notices: Notices) -> Option<Design> {
    let text = slot.text();
    let design = super::parse(&text);
    design
        .map_err(|error| {
            notices.salvage(format!("A design kept in this browser is damaged: {error}. It stays under Designs."), text)
        })
        .ok()
}

fn set_fragment(fragment: &str) {
    let location = window().location();
    if location.hash().is_ok_and(|present| present != fragment) {
        let address = [location.pathname(), location.search()].map(Result::unwrap_or_default).concat() + fragment;
        let _ =
            window().history().and_then(|history| history.replace_state_with_url(&JsValue::NULL, "", Some(&address)));
    }
}
