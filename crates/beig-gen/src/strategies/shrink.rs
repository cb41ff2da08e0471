//! Turns a function that builds a value from random choices into a strategy that shrinks.
//!
//! The choices are recorded, and shrinking edits the record and builds the value again. proptest's
//! own `prop_flat_map` would draw fresh entries for each smaller shape, and its vectors shrink one
//! number at a time, which uses up the allowed steps long before a tensor is readable.

use std::fmt;
use std::ops::{Range, RangeInclusive};

use proptest::prelude::{Strategy, any};
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::TestRunner;

use crate::random::{Source, Stream};

/// A number that cannot be rounded to this many decimals keeps all its digits.
const MOST_DECIMALS: i32 = 3;

/// The choices from which one value was built, in the order in which they were made.
#[derive(Clone, Default, PartialEq)]
struct Record {
    /// How far each size lies above the start of its range.
    sizes: Vec<usize>,
    lists: Vec<Vec<f64>>,
}

enum Origin<'a> {
    Random(&'a mut Source),
    Replay(&'a Record),
}

/// Gives a builder its sizes and numbers: random ones at first, and simpler ones while shrinking.
pub(super) struct Choices<'a> {
    origin: Origin<'a>,
    made: Record,
}

impl Choices<'_> {
    /// A size in the range. It shrinks towards the start.
    pub fn size(&mut self, range: &RangeInclusive<usize>) -> usize {
        assert!(!range.is_empty(), "the range {range:?} is empty");
        let span = range.end() - range.start();
        let offset = match &mut self.origin {
            Origin::Random(source) => source.up_to(span),
            Origin::Replay(record) => {
                record.sizes.get(self.made.sizes.len()).map_or(0, |&offset| offset.min(span))
            }
        };
        self.made.sizes.push(offset);
        range.start() + offset
    }

    /// One of the options. It shrinks towards the first.
    pub fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.size(&(0..=options.len() - 1))]
    }

    /// Numbers in [-1, 1]. Each shrinks to zero, or else to few decimals.
    ///
    /// A list that gets shorter keeps its end. The last unique entries of a tensor are those without
    /// its first variable, so a lower dimension gives a part of the same tensor.
    pub fn numbers(&mut self, len: usize) -> Vec<f64> {
        let list = match &mut self.origin {
            Origin::Random(source) => source.vector(len),
            Origin::Replay(record) => {
                let old = record.lists.get(self.made.lists.len()).into_iter().flatten();
                let mut list = vec![0.0; len];
                list.iter_mut().rev().zip(old.rev()).for_each(|(new, old)| *new = *old);
                list
            }
        };
        self.made.lists.push(list.clone());
        list
    }

    /// One of [`numbers`](Self::numbers).
    pub fn number(&mut self) -> f64 {
        self.numbers(1)[0]
    }
}

/// The strategy whose values `build` makes. Any choices, all zeros included, must give a valid value.
pub(super) fn from_choices<T: fmt::Debug>(
    build: impl Fn(&mut Choices<'_>) -> T + Clone,
) -> impl Strategy<Value = T> {
    Builder(build)
}

#[derive(Clone)]
struct Builder<F>(F);

impl<T, F: Fn(&mut Choices<'_>) -> T> Builder<F> {
    fn build(&self, origin: Origin<'_>) -> (T, Record) {
        let mut choices = Choices { origin, made: Record::default() };
        (self.0(&mut choices), choices.made)
    }
}

impl<F> fmt::Debug for Builder<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").finish_non_exhaustive()
    }
}

impl<T: fmt::Debug, F: Fn(&mut Choices<'_>) -> T + Clone> Strategy for Builder<F> {
    type Tree = Shrinker<F>;
    type Value = T;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let seed = any::<u64>().new_tree(runner)?.current();
        let (_, failing) = self.build(Origin::Random(&mut Source::new(seed, Stream::Strategy)));
        let builder = self.clone();
        Ok(Shrinker { builder, failing, trial: None, pending: Vec::new(), needs_pass: true })
    }
}

/// A change that makes a record simpler.
enum Edit {
    /// Lowers a size.
    Lower { size: usize, by: usize },
    /// Sets part of a list to zero.
    Zero { list: usize, range: Range<usize> },
    /// Rounds one number.
    Round { list: usize, at: usize, decimals: i32 },
    /// Moves a list's trailing zeros to its front, which is what a smaller shape drops.
    Shift { list: usize },
}

impl Edit {
    /// The edited record, unless the edit changes nothing.
    fn apply(&self, record: &Record) -> Option<Record> {
        let mut edited = record.clone();
        match *self {
            Self::Lower { size, by } => {
                let offset = edited.sizes.get_mut(size)?;
                *offset = offset.saturating_sub(by);
            }
            Self::Zero { list, ref range } => {
                let numbers = edited.lists.get_mut(list)?.iter_mut();
                numbers.take(range.end).skip(range.start).for_each(|number| *number = 0.0);
            }
            Self::Round { list, at, decimals } => {
                let (number, unit) =
                    (edited.lists.get_mut(list)?.get_mut(at)?, 10f64.powi(decimals));
                // Adding zero turns -0 into 0.
                *number = (*number * unit).round() / unit + 0.0;
            }
            Self::Shift { list } => {
                let numbers = edited.lists.get_mut(list)?;
                let zeros = numbers.iter().rev().take_while(|&&number| number == 0.0).count();
                numbers.rotate_right(zeros);
            }
        }
        (edited != *record).then_some(edited)
    }

    /// The smaller edits to try if this one made the test pass.
    fn fallbacks(self) -> Vec<Self> {
        match self {
            Self::Lower { size, by } if by > 1 => vec![Self::Lower { size, by: by / 2 }],
            Self::Zero { list, range } if range.len() > 1 => {
                let middle = range.start + range.len() / 2;
                let halves = [middle..range.end, range.start..middle];
                halves.map(|range| Self::Zero { list, range }).into()
            }
            Self::Zero { list, range } => vec![Self::Round { list, at: range.start, decimals: 0 }],
            Self::Round { list, at, decimals } if decimals < MOST_DECIMALS => {
                vec![Self::Round { list, at, decimals: decimals + 1 }]
            }
            _ => Vec::new(),
        }
    }
}

/// Passes over the sizes and then the lists, until a whole pass finds no edit that still fails.
struct Shrinker<F> {
    builder: Builder<F>,
    /// The simplest record that is known to fail the test.
    failing: Record,
    /// The edit that is being tested, and its result.
    trial: Option<(Edit, Record)>,
    /// The rest of this pass, with the next edit last.
    pending: Vec<Edit>,
    needs_pass: bool,
}

impl<F> Shrinker<F> {
    fn next_edit(&mut self) -> Option<Edit> {
        if self.pending.is_empty() && std::mem::take(&mut self.needs_pass) {
            let Record { sizes, lists } = &self.failing;
            let lower = sizes.iter().enumerate().map(|(size, &by)| Edit::Lower { size, by });
            let zero = |list: usize| Edit::Zero { list, range: 0..lists[list].len() };
            let shifts = (0..lists.len()).map(|list| Edit::Shift { list });
            self.pending.extend(lower.chain((0..lists.len()).map(zero)).chain(shifts).rev());
        }
        self.pending.pop()
    }
}

impl<T: fmt::Debug, F: Fn(&mut Choices<'_>) -> T> ValueTree for Shrinker<F> {
    type Value = T;

    fn current(&self) -> T {
        let record = self.trial.as_ref().map_or(&self.failing, |(_, record)| record);
        self.builder.build(Origin::Replay(record)).0
    }

    /// proptest calls this when the current value fails the test.
    fn simplify(&mut self) -> bool {
        if let Some((edit, record)) = self.trial.take() {
            // Building again drops the numbers that a smaller shape no longer uses.
            self.failing = self.builder.build(Origin::Replay(&record)).1;
            self.needs_pass = true;
            if matches!(edit, Edit::Lower { .. }) {
                self.pending.push(edit);
            }
        }
        while let Some(edit) = self.next_edit() {
            if let Some(record) = edit.apply(&self.failing) {
                self.trial = Some((edit, record));
                return true;
            }
        }
        false
    }

    /// proptest calls this when the current value passes the test.
    fn complicate(&mut self) -> bool {
        let Some((edit, _)) = self.trial.take() else { return false };
        self.pending.extend(edit.fallbacks());
        true
    }
}
