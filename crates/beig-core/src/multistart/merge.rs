//! Merges the endpoints of the runs, taken in order, into distinct eigenpairs.

use beig_linalg::{axpby, dot, orient};
use symtensor::Scratch;

use crate::local::endpoint::Endpoint;
use crate::options::{Method, Options};
use crate::problem::objective::Objective;
use crate::solution::{Eigenpair, PairType, Run, Solution, Status};
use crate::tolerance::RESIDUAL_ROUNDING;
use crate::warning::Warning;

/// The runs that reached one eigenpair.
struct Class {
    /// The endpoint that is reported for them all.
    chosen: Endpoint,
    occurrences: usize,
    /// The sum over the runs.
    iterations: usize,
}

pub(crate) struct Merger<'a> {
    objective: Objective<'a>,
    /// Whether the endpoints have types. Without them, a continuum cannot be told from distinct pairs.
    is_classified: bool,
    runs: Vec<Run>,
    /// Best first.
    classes: Vec<Class>,
    /// The largest error in any value so far, which bounds how far to look for a matching class.
    widest_error: f64,
    best_unconverged: Option<Endpoint>,
    scratch: Scratch,
}

impl<'a> Merger<'a> {
    pub fn new(objective: Objective<'a>, options: &Options) -> Self {
        let (runs, classes, scratch) = Default::default();
        let is_classified = options.classify;
        Self {
            objective,
            is_classified,
            runs,
            classes,
            widest_error: 0.0,
            best_unconverged: None,
            scratch,
        }
    }

    pub fn add(&mut self, end: Endpoint) {
        self.runs.push(end.run);
        if end.run.status != Status::Converged {
            if self.best_unconverged.as_ref().is_none_or(|best| end.value < best.value) {
                self.best_unconverged = Some(end);
            }
            return;
        }
        self.widest_error = self.widest_error.max(end.value_error());
        let below = |value: f64| self.classes.partition_point(|class| class.chosen.value <= value);
        let reach = 2.0 * self.widest_error;
        let (place, nearby) =
            (below(end.value), below(end.value - reach)..below(end.value + reach));
        let iterations = end.run.iterations;
        let is_same = |&at: &usize| {
            let known = &self.classes[at].chosen;
            match self.is_classified {
                true => same_pair(&self.objective, known, &end, &mut self.scratch),
                false => known.has_value_of(&end),
            }
        };
        let Some(at) = nearby.into_iter().find(is_same) else {
            return self.classes.insert(place, Class { chosen: end, occurrences: 1, iterations });
        };
        let class = &mut self.classes[at];
        (class.occurrences, class.iterations) =
            (class.occurrences + 1, class.iterations + iterations);
        // Where endpoints are merged by value alone, the class reports the best of them.
        if (end.pair_type == PairType::Degenerate || !self.is_classified) && place <= at {
            class.chosen = end;
            self.classes[place..=at].rotate_right(1);
        }
    }

    pub fn finish(self, method: Method, options: &Options) -> Solution {
        let Self { objective, runs, classes, best_unconverged, .. } = self;
        let to_beat = classes.first().map(|best| best.chosen.value - best.chosen.value_error());
        let ties = classes.iter().take_while(|class| classes[0].chosen.has_value_of(&class.chosen));
        let best_occurrences = ties.map(|class| class.occurrences).sum();
        let unfinished = best_unconverged
            .filter(|end| to_beat.is_none_or(|value| end.value < value))
            .map(|end| objective.user_vector(&end.x));
        let eigenpairs =
            classes.into_iter().map(|Class { mut chosen, occurrences, iterations }| {
                if objective.order % 2 == 0 {
                    orient(&mut chosen.x);
                }
                Eigenpair {
                    value: chosen.run.value,
                    vector: objective.user_vector(&chosen.x),
                    residual: chosen.run.residual,
                    pair_type: chosen.pair_type,
                    occurrences,
                    mean_iterations: iterations as f64 / occurrences as f64,
                }
            });
        let missed_extreme = to_beat.is_some() && unfinished.is_some();
        let warnings = warnings(&runs, options, missed_extreme);
        Solution {
            eigenpairs: eigenpairs.collect(),
            runs,
            unfinished,
            method,
            seed: options.seed,
            best_occurrences,
            warnings,
        }
    }
}

fn warnings(runs: &[Run], options: &Options, missed_extreme: bool) -> Vec<Warning> {
    let ended = |status| runs.iter().filter(|run| run.status == status).count();
    let (mut warnings, starts) = (options.warnings(), options.start_count());
    if runs.len() < starts || ended(Status::Stopped) > 0 {
        warnings.push(Warning::Stopped { converged: ended(Status::Converged), starts });
    }
    if let starts @ 1.. = ended(Status::IterationLimit) {
        warnings.push(Warning::IterationLimit { starts, limit: options.max_iterations });
    }
    if let starts @ 1.. = ended(Status::Stalled) {
        warnings.push(Warning::Stalled { starts, tolerance: options.tolerance });
    }
    warnings.extend(missed_extreme.then_some(Warning::NotTheExtreme(options.which)));
    warnings
}

/// Whether two converged endpoints are the same eigenpair, up to their errors and the sign of x.
fn same_pair(
    objective: &Objective<'_>,
    known: &Endpoint,
    new: &Endpoint,
    scratch: &mut Scratch,
) -> bool {
    if !known.has_value_of(new) {
        return false;
    }
    if known.pair_type == PairType::Degenerate && new.pair_type == PairType::Degenerate {
        return true;
    }
    // At a point that is not degenerate, the curvature exceeds √residual. So the error in x, which is
    // about the residual over the curvature, is below √residual.
    let metric = &objective.problem.metric;
    let reach =
        (known.residual + new.residual + RESIDUAL_ROUNDING).sqrt() * metric.norm(&known.x, scratch);
    let sign = dot(&known.x, &new.x).signum();
    scratch.with(new.x.len(), |difference, scratch| {
        difference.copy_from_slice(&new.x);
        axpby(-sign, &known.x, 1.0, difference);
        metric.norm(difference, scratch) <= reach
    })
}

#[cfg(test)]
mod tests {
    use symtensor::DiagonalTensor;

    use super::*;
    use crate::options::Which;
    use crate::problem::definition::Problem;

    fn endpoint(value: f64, x: [f64; 2], pair_type: PairType) -> Endpoint {
        let status =
            if pair_type == PairType::Unknown { Status::Stalled } else { Status::Converged };
        let (residual, iterations) = (1e-10, (10.0 * value.abs()) as usize);
        let run =
            Run { start: 0, status, value, residual, iterations, backtracks: 0, contractions: 0 };
        Endpoint { run, x: x.into(), pair_type, value, value_scale: 1.0, residual }
    }

    fn merge(endpoints: impl IntoIterator<Item = Endpoint>) -> Solution {
        let a = DiagonalTensor::identity(4, 2).unwrap();
        let problem = Problem::z(&a).unwrap();
        let mut merger = Merger::new(Objective::scaled(&problem, Which::Smallest), &Options::new());
        endpoints.into_iter().for_each(|endpoint| merger.add(endpoint));
        merger.finish(Method::Hybrid, &Options::new())
    }

    fn listed(solution: &Solution) -> Vec<(f64, usize)> {
        solution.eigenpairs.iter().map(|pair| (pair.value, pair.occurrences)).collect()
    }

    #[test]
    fn strict_pairs_merge_by_value_and_vector_up_to_sign() {
        let ends = [
            (2.0, [0.6, 0.8]),
            (1.0, [-1.0, 0.0]),
            (1.0 + 1e-10, [1.0, 1e-6]),
            (1.0, [0.0, 1.0]),
            (1.001, [1.0, 0.0]),
        ];
        let solution = merge(ends.map(|(value, x)| endpoint(value, x, PairType::Minimum)));
        assert_eq!(listed(&solution), [(1.0, 2), (1.0, 1), (1.001, 1), (2.0, 1)]);
        assert_eq!(solution.eigenpairs[0].vector, [1.0, 0.0]);
        assert_eq!((solution.eigenpairs[0].mean_iterations, solution.best_occurrences), (10.0, 3));
    }

    #[test]
    fn degenerate_pairs_merge_by_value_and_keep_the_best() {
        let ends = [(1.0 + 1e-10, [1.0, 0.0]), (1.0, [0.0, 1.0])];
        let solution = merge(ends.map(|(value, x)| endpoint(value, x, PairType::Degenerate)));
        assert_eq!(listed(&solution), [(1.0, 2)]);
    }

    #[test]
    fn an_unconverged_end_counts_only_if_it_is_clearly_better() {
        let with = |value| {
            merge([
                endpoint(1.0, [1.0, 0.0], PairType::Minimum),
                endpoint(value, [0.0, 1.0], PairType::Unknown),
            ])
        };
        assert_eq!(with(0.9).unfinished, Some(vec![0.0, 1.0]));
        assert_eq!(with(1.0 - 1e-12).unfinished, None);
    }
}
