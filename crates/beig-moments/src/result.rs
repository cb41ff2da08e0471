//! The answer, and what is known of it.

use std::fmt;

use beig_core::{Concern, ConcernKind, Concerns, Which};
use beig_global::{Extreme, Obstacle, Span};

use crate::centred::Centring;
use crate::error::Error;
use crate::options::Order;
use crate::samples::Samples;

/// One combination of the columns, and how far the true extreme can lie beyond its value.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Direction {
    /// The skewness or kurtosis of the combination.
    pub value: f64,
    /// The weight of each column, in the columns' own units. The combination has variance 1.
    pub weights: Vec<f64>,
    /// Whether the weights are stationary, to the default tolerance.
    pub converged: bool,
    /// For the computed moments, no combination lies beyond this, rounding included.
    pub bound: Option<f64>,
    /// For the computed moments, the extreme is at or beyond this, rounding included.
    pub attained: Option<f64>,
    /// Whether the two meet, as for [`Extreme::proved`].
    pub proved: bool,
    /// The engine's answer for the whitened tensor, which words the verdict.
    #[cfg_attr(feature = "serde", serde(skip))]
    whitened: Extreme,
}

impl Direction {
    pub(crate) fn new(whitened: Extreme, weights: Vec<f64>) -> Self {
        let Extreme { value, converged, bound, attained, proved, .. } = whitened;
        Self { value, weights, converged, bound, attained, proved, whitened }
    }

    /// Why the value is not proved, if it is not.
    pub fn obstacle(&self) -> Option<Obstacle> {
        self.whitened.obstacle
    }

    /// The value for a table: at most ten digits, and none that rounding or the gap leaves in doubt.
    pub fn value_text(&self) -> String {
        self.whitened.value_text()
    }
}

/// The extreme combinations of a table's columns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// The moment that was asked for.
    pub order: Order,
    /// The end that was asked for.
    pub which: Which,
    /// The name of each column.
    pub columns: Vec<String>,
    /// The number N of complete rows.
    pub samples: usize,
    /// At least one. Each is the extreme among those that are uncorrelated with the ones before it.
    pub directions: Vec<Direction>,
    pub(crate) centring: Vec<Centring>,
    /// The concerns that are not about one direction.
    pub(crate) concerns: Vec<Concern>,
}

impl Moments {
    /// The extreme among all combinations.
    ///
    /// # Panics
    /// If you have emptied [`directions`](Self::directions).
    pub fn first(&self) -> &Direction {
        &self.directions[0]
    }

    /// Each sample's combinations, row by row, after taking off the mean of the samples that gave this
    /// result. A row that lacks a value gives NaN.
    ///
    /// # Errors
    /// If the table has another number of columns, or memory runs out.
    pub fn project(&self, samples: &Samples<'_>) -> Result<Vec<f64>, Error> {
        let (columns, num) = (samples.columns(), self.directions.len());
        if columns != self.centring.len() {
            return Err(Error::Shape { what: "weights", found: self.centring.len(), columns });
        }
        let mut projected =
            beig_linalg::zeros(samples.rows() * num).map_err(beig_core::Error::from)?;
        let pairs = samples
            .values
            .chunks(columns)
            .flat_map(|row| self.directions.iter().map(move |one| (row, one)));
        for (sum, (row, direction)) in projected.iter_mut().zip(pairs) {
            let terms = self.centring.iter().zip(row).zip(&direction.weights);
            *sum = terms
                .map(|((column, &value), weight)| column.apply(value) * (weight / column.scale))
                .sum();
        }
        Ok(projected)
    }

    /// What a program should tell its user, even one who reads only the numbers.
    pub fn warnings(&self) -> Vec<String> {
        self.messages()
    }

    /// The keys of `beig moments --json` from `value` to `definition`. This needs the feature `serde`.
    #[cfg(feature = "serde")]
    pub fn report(&self) -> impl serde::Serialize + '_ {
        #[derive(serde::Serialize)]
        struct Report<'a> {
            #[serde(flatten)]
            first: Option<&'a Direction>,
            columns: &'a [String],
            directions: &'a [Direction],
            samples: usize,
            order: usize,
            which: Which,
            definition: &'static str,
        }
        Report {
            first: self.directions.first(),
            columns: &self.columns,
            directions: &self.directions,
            samples: self.samples,
            order: self.order.number(),
            which: self.which,
            definition: self.order.definition(),
        }
    }

    /// What goes before a sentence about one direction.
    fn label(&self, at: usize) -> String {
        if self.directions.len() > 1 { format!("direction {}: ", at + 1) } else { String::new() }
    }
}

impl Concerns for Moments {
    fn concerns(&self) -> Vec<Concern> {
        let of_direction = |(at, direction): (usize, &Direction)| {
            let unconverged = ConcernKind::NotConverged.saying("the weights have not converged");
            let own = direction.obstacle().map(Concern::from).into_iter();
            let own = own.chain((!direction.converged).then_some(unconverged));
            own.map(move |one| one.kind.saying(format!("{}{}", self.label(at), one.message)))
        };
        self.concerns
            .iter()
            .cloned()
            .chain(self.directions.iter().enumerate().flat_map(of_direction))
            .collect()
    }
}

/// A verdict for each direction, and what it is about.
impl fmt::Display for Moments {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.order.name();
        for (at, direction) in self.directions.iter().enumerate() {
            let among = if at == 0 { String::new() } else { format!(" for direction {}", at + 1) };
            let extreme = format!("{} {name}{among}", self.which);
            let (interval, proof) = (direction.whitened.interval(), direction.whitened.proof());
            match (direction.obstacle(), interval.zip(proof)) {
                (None, Some((interval, proof))) => {
                    let interval = interval.around(direction.value);
                    writeln!(
                        f,
                        "Proved: the {extreme} is {interval}, by {}.",
                        proof.description()
                    )?;
                }
                (obstacle, _) => {
                    write!(f, "Best found{among}, not proved: {}.", direction.value_text())?;
                    interval
                        .map(Span::between)
                        .iter()
                        .try_for_each(|span| write!(f, " The {extreme} is {span}."))?;
                    obstacle.iter().try_for_each(|obstacle| write!(f, "\nWhy: {obstacle}."))?;
                    writeln!(f)?;
                }
            }
        }
        for (at, _) in self.directions.iter().enumerate().filter(|(_, one)| !one.converged) {
            writeln!(f, "The weights of direction {} have not converged.", at + 1)?;
        }
        if self.directions.len() > 1 {
            writeln!(f, "Each direction is uncorrelated with those before it.")?;
        }
        writeln!(f, "The {name} is {}.", self.order.definition())?;
        write!(
            f,
            "A bound is about the computed moments of these {} samples, not about their population.",
            self.samples
        )
    }
}
