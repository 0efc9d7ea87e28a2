//! A step of the history.

use std::sync::Arc;

use vdb_explorer::{Design, Source};

use crate::jobs::outcome::Proof;

/// The design, and what the page knows about its setting.
#[derive(Clone)]
pub struct State {
    pub design: Arc<Design>,
    /// For each bit of each word in turn, the code that searches must leave it. Empty for no locks.
    pub locks: Vec<Option<u32>>,
    /// What the search that found the setting proved. None for a setting from elsewhere.
    pub proof: Option<Proof>,
}

/// A [`State`] whose source, which may be megabytes, is shared with its neighbours in the history.
pub struct Snapshot {
    rest: State,
    source: Arc<Source>,
}

impl Snapshot {
    pub fn new(state: &State, neighbour: Option<&Self>) -> Self {
        let mut design = Design::clone(&state.design);
        let source = std::mem::replace(&mut design.source, Source::Uniform);
        let shared = neighbour.map(|neighbour| &neighbour.source).filter(|shared| ***shared == source).cloned();
        Self {
            rest: State { design: Arc::new(design), ..state.clone() },
            source: shared.unwrap_or_else(|| Arc::new(source)),
        }
    }

    pub fn restore(mut self) -> State {
        Arc::make_mut(&mut self.rest.design).source = Arc::unwrap_or_clone(self.source);
        self.rest
    }
}
