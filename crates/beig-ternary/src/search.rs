//! The loop that loads a caller's forms into lanes, runs each batch, and hands back the results.

use std::fmt;
use std::ops::RangeInclusive;

use crate::batch::Batch;
use crate::goal::{Extremum, Goal};
use crate::lanes::LANES;

/// One thread's workspace. Keep it between calls: it is rebuilt only when the order changes.
#[derive(Default)]
pub struct Search {
    batch: Option<Box<Batch>>,
}

impl Search {
    /// A workspace that allocates nothing until the first form is loaded.
    pub fn new() -> Self {
        Self::default()
    }

    /// Searches the form of each item, [`LANES`] at a time. No form has any effect on another.
    ///
    /// `load` puts an item's form, of this order, in its [`Lane`], or leaves the lane empty. `finish`
    /// then gets every item back in turn, with its extrema, best first. It gets `None` where the
    /// caller must fall back on another solver: the lane was left empty, the form is not
    /// [valid](Lane::load), or the search is in doubt.
    pub fn solve<T>(
        &mut self,
        order: usize,
        goal: Goal,
        items: impl IntoIterator<Item = T>,
        load: impl FnMut(&T, Lane<'_>),
        mut finish: impl FnMut(T, Option<&[Extremum]>),
    ) {
        let run = |batch: &mut Batch, loaded| batch.search(loaded, goal);
        self.in_batches(order, items, load, run, |item, batch, lane| {
            finish(item, batch.and_then(|batch| batch.extrema(lane)));
        });
    }

    /// The same as [`solve`](Self::solve), but `finish` gets only the range of each valid form's
    /// values on the grid. Each end falls short of the true one by at most 4% of the whole range, and
    /// by the rounding of single precision.
    pub fn sample<T>(
        &mut self,
        order: usize,
        items: impl IntoIterator<Item = T>,
        load: impl FnMut(&T, Lane<'_>),
        mut finish: impl FnMut(T, Option<RangeInclusive<f64>>),
    ) {
        let run = |batch: &mut Batch, _| batch.sample();
        self.in_batches(order, items, load, run, |item, batch, lane| {
            finish(item, batch.and_then(|batch| batch.sampled_range(lane)));
        });
    }

    /// `run` gets the loaded lanes as bits. `read` gets the batch only if the item's lane was loaded.
    fn in_batches<T>(
        &mut self,
        order: usize,
        items: impl IntoIterator<Item = T>,
        mut load: impl FnMut(&T, Lane<'_>),
        run: impl Fn(&mut Batch, u16),
        mut read: impl FnMut(T, Option<&Batch>, usize),
    ) {
        let (mut items, mut waiting) = (items.into_iter(), [const { None }; LANES]);
        loop {
            let mut loaded = 0;
            for (number, (place, item)) in waiting.iter_mut().zip(&mut items).enumerate() {
                load(place.insert(item), Lane { search: self, order, number, loaded: &mut loaded });
            }
            if let Some(batch) = self.batch.as_deref_mut().filter(|_| loaded != 0) {
                run(batch, loaded);
            }
            for (lane, place) in waiting.iter_mut().enumerate() {
                let Some(item) = place.take() else { return };
                read(item, self.batch.as_deref().filter(|_| loaded >> lane & 1 == 1), lane);
            }
        }
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").finish_non_exhaustive()
    }
}

/// The place for one item's form in a [`Search`].
#[derive(Debug)]
pub struct Lane<'a> {
    search: &'a mut Search,
    order: usize,
    number: usize,
    loaded: &'a mut u16,
}

impl Lane<'_> {
    /// Loads the symmetric tensor A from its unique entries, in lexicographic order of the sorted
    /// index. `d` has the nine entries of D for the ellipsoid xᵀDx = 1, or is `None` for the sphere.
    ///
    /// The form is valid if its order m is from 2 to 16, it has (m + 1)(m + 2)/2 finite entries that
    /// are not all zero, and D is exactly symmetric and positive definite, with a condition number
    /// below about 1e8 once its diagonal is scaled to 1.
    #[inline]
    pub fn load(
        self,
        entries: impl IntoIterator<Item = f64, IntoIter: ExactSizeIterator>,
        d: Option<&[f64; 9]>,
    ) {
        let (batch, entries) = (&mut self.search.batch, entries.into_iter());
        if batch.as_ref().is_none_or(|batch| batch.forms.grid.order != self.order) {
            *batch = Batch::new(self.order);
        }
        if let Some(batch) = batch
            && batch.forms.entries.len() == entries.len()
        {
            batch.forms.load(self.number, entries, d);
            *self.loaded |= 1 << self.number;
        }
    }
}
