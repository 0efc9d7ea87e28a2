//! A search's clock, and its line to the caller.

use serde::{Deserialize, Serialize};
use web_time::Instant;

use crate::channel::Setting;

/// The least time between two reports.
const REPORT_EVERY_S: f64 = 0.02;

/// How far a search has come.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Progress {
    /// The time since the start.
    pub seconds: f64,
    /// Settings and boxes of settings examined so far.
    pub evaluations: u64,
    /// Which word of a burst is being searched, from 0.
    pub word: usize,
    /// Its best setting so far.
    pub setting: Option<Setting>,
    /// That setting's energy in joules, or its benefit.
    pub best: Option<f64>,
    /// The share by which the optimum may still beat it.
    pub gap: Option<f64>,
}

/// A time limit that any thread can read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Deadline {
    start: Instant,
    seconds: f64,
}

impl Deadline {
    pub fn passed(self) -> bool {
        self.start.elapsed().as_secs_f64() >= self.seconds
    }
}

/// Stays on the calling thread, so the callback need not be `Send`.
pub(crate) struct Monitor<'a> {
    pub deadline: Deadline,
    pub progress: Progress,
    callback: &'a mut dyn FnMut(&Progress) -> bool,
    next_report_s: f64,
    stopped: bool,
}

impl<'a> Monitor<'a> {
    pub fn new(seconds: f64, callback: &'a mut dyn FnMut(&Progress) -> bool) -> Self {
        let deadline = Deadline { start: Instant::now(), seconds };
        Self { deadline, progress: Progress::default(), callback, next_report_s: 0.0, stopped: false }
    }

    pub fn elapsed_s(&self) -> f64 {
        self.deadline.start.elapsed().as_secs_f64()
    }

    /// Starts on a word that may take until `seconds` after the start.
    pub fn start_word(&mut self, word: usize, seconds: f64) {
        self.deadline.seconds = seconds;
        self.progress = Progress { word, evaluations: self.progress.evaluations, ..Progress::default() };
    }

    pub fn record(&mut self, setting: Setting, energy_or_benefit: f64) {
        (self.progress.setting, self.progress.best) = (Some(setting), Some(energy_or_benefit));
    }

    /// Reports if a report is due, and says whether the caller still wants a result.
    pub fn wanted(&mut self) -> bool {
        self.progress.seconds = self.elapsed_s();
        if !self.stopped && self.progress.seconds >= self.next_report_s {
            self.next_report_s = self.progress.seconds + REPORT_EVERY_S;
            self.stopped = !(self.callback)(&self.progress);
        }
        !self.stopped
    }

    /// Like [`Monitor::wanted`], and there is time left.
    pub fn keep_going(&mut self) -> bool {
        self.wanted() && !self.deadline.passed()
    }

    /// Runs `work` without the time limit. It must be short by its nature.
    pub fn untimed<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let seconds = std::mem::replace(&mut self.deadline.seconds, f64::INFINITY);
        let result = work(self);
        self.deadline.seconds = seconds;
        result
    }
}
