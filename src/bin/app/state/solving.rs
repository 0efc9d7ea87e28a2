//! Keeps the result in step with the design.

use std::sync::Arc;

use leptos::prelude::*;
use vdb_explorer::{Design, Method, SolveOptions};

use super::Store;
use crate::jobs::outcome::Outcome;
use crate::jobs::solve::{Report, Solve};
use crate::workers::Task;

/// The result, and the job that computes it.
#[derive(Clone, Copy)]
pub struct Solving {
    pub task: Task<Solve>,
    pub method: RwSignal<Method>,
    /// How long a search may take.
    pub seconds: RwSignal<f64>,
    outcome: RwSignal<Option<Arc<Outcome>>>,
    /// Whether the outcome is of the design as it stands.
    is_current: RwSignal<bool>,
}

impl Solving {
    pub(super) fn new() -> Self {
        let solving = Self {
            task: Task::new(),
            method: RwSignal::new(Method::Optimal),
            seconds: RwSignal::new(5.0),
            outcome: RwSignal::new(None),
            is_current: RwSignal::new(false),
        };
        Effect::new(move || {
            if let Some(Report::Draft(draft)) = solving.task.progress.get().as_deref() {
                solving.show(Arc::clone(draft));
            }
        });
        solving
    }

    fn show(self, outcome: Arc<Outcome>) {
        self.outcome.set(Some(outcome));
        self.is_current.set(true);
    }
}

impl Store {
    pub fn solving(self) -> Solving {
        self.solving
    }

    /// The last result, which may be of an earlier design: see [`Self::is_stale`].
    pub fn outcome(self) -> Option<Arc<Outcome>> {
        self.solving.outcome.get()
    }

    pub fn is_busy(self) -> bool {
        self.solving.task.busy()
    }

    pub fn is_stale(self) -> bool {
        !self.solving.is_current.get()
    }

    /// The design with its setting, once the result on show is final and is that design's.
    pub fn solved(self) -> Option<Arc<Design>> {
        Some(self.design()).filter(|design| design.is_solved() && !self.is_busy() && !self.is_stale())
    }

    /// Evaluates the design, after solving it if it has no setting.
    pub fn compute(self) {
        let (Solving { task, method, seconds, is_current, .. }, state) = (self.solving, self.state.get_untracked());
        let mut options = SolveOptions::new(method.get_untracked()).within(seconds.get_untracked());
        options.locks = state.locks;
        is_current.set(false);
        let keep_draft = move || {
            if let Some(draft) = self.solving.outcome.get_untracked().filter(|_| is_current.get_untracked()) {
                self.accept(&draft);
            }
        };
        task.start_or(
            Solve { design: Design::clone(&state.design), options },
            move |outcome| self.accept(outcome),
            keep_draft,
        );
    }

    /// Shows `outcome`, and gives the design the setting that it found.
    fn accept(self, outcome: &Arc<Outcome>) {
        if let Some(proof) = outcome.proof {
            self.state.update(|state| (state.design, state.proof) = (Arc::new(outcome.design.clone()), Some(proof)));
        }
        self.solving.show(Arc::clone(outcome));
    }
}
