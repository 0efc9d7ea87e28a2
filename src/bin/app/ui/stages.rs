//! Builds the page a part at a time. All at once would be one long task, in which no worker can start.

use std::time::Duration;

use leptos::prelude::*;

/// Parts of a view, which are built in the order in which they were added.
#[derive(Clone, Copy)]
pub struct Stages {
    added: StoredValue<u32>,
    due: RwSignal<u32>,
}

impl Stages {
    pub fn new() -> Self {
        Self { added: StoredValue::new(0), due: RwSignal::new(0) }
    }

    /// Starts building after `delay`, unless that has begun by then.
    pub fn begin_in(self, delay: Duration) {
        set_timeout(move || self.due.update(|due| *due = 1.max(*due)), delay);
    }

    /// The place of a part, which stays empty until its turn.
    pub fn add(self, part: fn() -> AnyView) -> AnyView {
        let turn = self.added.get_value() + 1;
        self.added.set_value(turn);
        let is_due = Memo::new(move |_| self.due.get() >= turn);
        let build = move || {
            set_timeout(move || self.due.set(turn + 1), Duration::ZERO);
            untrack(part)
        };
        (move || is_due.get().then(build)).into_any()
    }
}
