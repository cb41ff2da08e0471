//! The observer and the time budget.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use beig_core::{Control, Update};

/// What [`extreme`](crate::extreme) is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Looking for a better eigenpair.
    Search,
    /// Looking for a better bound.
    Proof,
}

/// How far the work has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The present stage.
    pub stage: Stage,
    /// The share of the time budget, or of the planned search, that is spent: from 0 to 1.
    pub fraction: f64,
    /// The best eigenvalue found so far.
    pub value: Option<f64>,
}

impl From<Progress> for Update {
    fn from(progress: Progress) -> Self {
        let mut update = Self::default();
        (update.fraction, update.value) = (Some(progress.fraction), progress.value);
        update
    }
}

pub(crate) type Observer<'a> = dyn Fn(Progress) -> Control + Sync + 'a;

pub(crate) struct Clock<'a> {
    observer: &'a Observer<'a>,
    began: Instant,
    budget: Option<f64>,
    /// The share of the default search that this problem gets. It is less than 1 for a part of another.
    effort: f64,
    /// Without a budget, the seconds after which the search ends, if there is such a limit.
    search_limit: Option<f64>,
    /// The bits of the share of the planned search that is done.
    searched: AtomicU64,
    /// The contractions that the local solves have taken.
    contractions: AtomicU64,
    /// The bits of the best eigenvalue so far, or of NaN.
    value: AtomicU64,
    /// 1 where the largest is best, and otherwise -1.
    sign: f64,
    stopped: AtomicBool,
}

impl<'a> Clock<'a> {
    pub fn new(observer: &'a Observer<'a>, budget: Option<f64>, sign: f64) -> Self {
        let (searched, contractions, stopped) = Default::default();
        Self {
            observer,
            began: Instant::now(),
            budget,
            effort: 1.0,
            search_limit: None,
            searched,
            contractions,
            value: f64::NAN.to_bits().into(),
            sign,
            stopped,
        }
    }

    pub fn with_effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    pub fn with_search_limit(self, search_limit: Option<f64>) -> Self {
        Self { search_limit, ..self }
    }

    pub fn effort(&self) -> f64 {
        self.effort
    }

    pub fn budget(&self) -> Option<f64> {
        self.budget
    }

    /// Whether there is a budget, and it allows less work than the default does.
    pub fn is_short(&self) -> bool {
        const AMPLE_SECONDS: f64 = 10.0;
        self.budget.is_some_and(|seconds| seconds < AMPLE_SECONDS)
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    pub fn contractions(&self) -> u64 {
        self.contractions.load(Relaxed)
    }

    pub fn record_search(&self, fraction: f64) {
        self.searched.fetch_max(fraction.to_bits(), Relaxed);
    }

    /// The point at which this share of the budget is spent. Without a budget it never comes.
    pub fn until(&self, share: f64, stage: Stage) -> Deadline<'_> {
        Deadline { clock: self, share, stage }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Deadline<'a> {
    clock: &'a Clock<'a>,
    share: f64,
    stage: Stage,
}

impl Deadline<'_> {
    pub fn seconds_left(self) -> Option<f64> {
        Some(self.clock.budget? * self.share - self.clock.began.elapsed().as_secs_f64())
    }

    /// Tells the observer, and says whether the work must end.
    pub fn has_passed(self) -> bool {
        let Clock { observer, began, budget, searched, value, stopped, .. } = self.clock;
        let spent = budget.map(|budget| began.elapsed().as_secs_f64() / budget);
        let fraction = spent.unwrap_or(f64::from_bits(searched.load(Relaxed))).min(1.0);
        let value = Some(f64::from_bits(value.load(Relaxed))).filter(|value| !value.is_nan());
        if observer(Progress { stage: self.stage, fraction, value }) != Control::Continue {
            stopped.store(true, Relaxed);
        }
        // Only a deadline beyond the budget, which is that of the last polish, lies beyond the limit.
        let limit =
            self.clock.search_limit.filter(|_| budget.is_none() && self.stage == Stage::Search);
        stopped.load(Relaxed)
            || spent.is_some_and(|spent| spent >= self.share)
            || limit
                .is_some_and(|limit| began.elapsed().as_secs_f64() >= limit * self.share.max(1.0))
    }

    pub fn record_contractions(self, count: usize) {
        self.clock.contractions.fetch_add(count as u64, Relaxed);
    }

    /// Shows the observer this eigenvalue, unless it has seen a better one.
    pub fn record_value(self, value: f64) {
        let Clock { sign, value: best, .. } = self.clock;
        let better = |known: u64| {
            let known = f64::from_bits(known);
            (known.is_nan() || sign * value > sign * known).then_some(value.to_bits())
        };
        let _ = best.fetch_update(Relaxed, Relaxed, better);
    }

    /// Tells the observer, and says whether it has stopped the work. The budget is left to the caller.
    pub fn interruption(self) -> Control {
        self.has_passed();
        if self.clock.is_stopped() { Control::StopAll } else { Control::Continue }
    }

    pub fn control(self) -> Control {
        if self.has_passed() { Control::StopAll } else { Control::Continue }
    }
}
