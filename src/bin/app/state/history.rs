//! Undo and redo, by snapshots.

use std::collections::VecDeque;

/// How many steps can be undone.
const DEPTH: usize = 200;

/// The states before and after the present one.
pub struct History<T> {
    past: VecDeque<T>,
    future: Vec<T>,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self { past: VecDeque::new(), future: Vec::new() }
    }
}

impl<T> History<T> {
    /// Remembers the state that a change is about to replace.
    pub fn record(&mut self, replaced: T) {
        if self.past.len() == DEPTH {
            self.past.pop_front();
        }
        self.past.push_back(replaced);
        self.future.clear();
    }

    pub fn undo(&mut self, present: T) -> Option<T> {
        let earlier = self.past.pop_back()?;
        self.future.push(present);
        Some(earlier)
    }

    pub fn redo(&mut self, present: T) -> Option<T> {
        let later = self.future.pop()?;
        self.past.push_back(present);
        Some(later)
    }

    /// The state that an undo would bring back.
    pub fn last(&self) -> Option<&T> {
        self.past.back()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use wasm_bindgen_test::wasm_bindgen_test;

    use super::*;

    #[wasm_bindgen_test]
    fn a_change_after_an_undo_ends_the_redos() {
        let mut history = History::default();
        history.record('a');
        assert_eq!(history.undo('b'), Some('a'));
        assert_eq!(history.redo('a'), Some('b'));
        assert_eq!(history.undo('b'), Some('a'));
        history.record('a');
        assert_eq!(history.redo('c'), None);
    }

    #[wasm_bindgen_test]
    fn only_the_newest_steps_are_kept() {
        let mut history = History::default();
        (0..1000).for_each(|state| history.record(state));
        let undone: Vec<_> = std::iter::from_fn(|| history.undo(0)).collect();
        assert!(undone.into_iter().eq((800..1000).rev()));
    }
}
