//! The fast path for stacks in three variables, against the general solver.

use beig_core::*;
use beig_gen::*;

use crate::*;

/// The form (uᵀx)ᵐ, summed with weights.
fn lobes(order: usize, terms: &[(f64, [f64; 3])]) -> PackedTensor {
    let (weights, factors) =
        (terms.iter().map(|term| term.0).collect(), terms.iter().flat_map(|term| term.1).collect());
    symtensor::CpTensor::new(order, 3, weights, factors).unwrap().to_packed().unwrap()
}

/// Item `i` of a stack that is hard to search. It is two equal maxima at right angles or closer, a
/// ring of maxima, zero, or random. Noise up to 3e-2 is added, and D has a condition number up to 1e6.
fn item(order: usize, i: usize) -> Result<(PackedTensor, Kind), Error> {
    let (seed, angle) = (i as u64, 0.3 + 0.9 * (i % 101) as f64 / 101.0);
    let noise = [0.0, 1e-9, 1e-5, 1e-3, 3e-2][i / 7 % 5];
    let shape = match i % 7 {
        0 => lobes(order, &[(1.0, [1.0, 0.0, 0.0]), (1.0, [0.0, 0.6, 0.8])]),
        1 => lobes(order, &[(1.0, [1.0, 0.0, 0.0]), (1.0, [angle.cos(), angle.sin(), 0.0])]),
        2 => lobes(
            order,
            &(0..20)
                .map(|k| f64::from(k) * std::f64::consts::TAU / 20.0)
                .map(|t| (1.0, [t.cos(), 0.6 * t.sin(), 0.8 * t.sin()]))
                .collect::<Vec<_>>(),
        ),
        3 => PackedTensor::zeros(order, 3)?,
        _ => random_uniform(order, 3, seed + 1_000_000)?,
    };
    let frame = orthogonally_decomposable(2, 3, seed)?;
    let condition: f64 = [1.0, 3.0, 1e2, 1e4, 1e6][i / 35 % 5];
    let axes = frame.factors().chunks(3).zip([1.0, condition.powf(-0.3), condition.recip()]);
    let d = lobes(2, &axes.map(|(u, size)| (size, [u[0], u[1], u[2]])).collect::<Vec<_>>())
        .to_dense()?;
    Ok((
        shape.add_scaled(noise, &random_uniform(order, 3, seed)?)?,
        if condition == 1.0 { Kind::Z } else { Kind::D(d) },
    ))
}

#[test]
fn the_fast_path_finds_what_the_general_solver_does() {
    for (order, count) in [(2, 200), (3, 1000), (4, 3500), (6, 700), (9, 175), (16, 70)] {
        for (which, sign) in [(Which::Largest, 1.0), (Which::Smallest, -1.0)] {
            let options = Options::new().which(which);
            let fast = solve_stack(count, &options, |i| item(order, i)).unwrap();
            let general =
                solve_stack(count, &options.method(Method::Hybrid), |i| item(order, i)).unwrap();
            let mut by_fast_path = 0;
            for (i, (fast, general)) in fast.into_iter().zip(general).enumerate() {
                let Ok(general) = general else { continue };
                let (fast, (a, kind)) = (fast.unwrap(), item(order, i).unwrap());
                // An item that the fast path declines gets the general solver's pair, bit for bit.
                by_fast_path += usize::from(fast != general);
                let rounding =
                    1e-14 * a.norm() * dot(&fast.vector, &fast.vector).sqrt().powi(order as i32);
                assert!(
                    sign * (general.value - fast.value) <= 1e-8 * general.value.abs() + rounding,
                    "{order} {which} {i}: {fast}, {general}"
                );
                // The solver measures residuals in the norm of D⁻¹ and this check in the Euclidean
                // norm, so it applies only where D is well conditioned.
                if order <= 6 && a.norm() > 0.0 && i / 35 % 5 <= 2 {
                    assert_eigenpair(&a, &kind, &fast);
                }
            }
            // Most of these items are hard on purpose, so the fast path may decline many.
            assert!(
                10 * by_fast_path > count,
                "{order} {which}: the fast path took {by_fast_path} of {count}"
            );
        }
    }
}

#[test]
fn the_highest_maxima_are_those_of_many_starts() {
    for i in 0..300 {
        let (order, dim) = (3 + i % 6, 3 + usize::from(i < 12));
        let a = random_uniform(order, dim, i as u64).unwrap();
        let many = Problem::z(&a).unwrap().solve(&Options::new().starts(600)).unwrap().eigenpairs;
        let fill = |_, entries: &mut [f64], _: &mut [f64]| {
            entries.copy_from_slice(&a.values().collect::<Vec<_>>());
            Ok::<_, Error>(())
        };
        let problem = StackProblem::new(1, order, dim).unwrap().maxima(3);
        let found = problem.solve(&Options::new(), fill).unwrap().maxima.remove(0);
        assert!(found.len() >= many.len().min(3), "item {i}");
        assert!(
            found.iter().zip(many).all(|(found, many)| (found.value - many.value).abs() < 1e-9),
            "item {i}"
        );
    }
}

#[test]
fn a_d_that_is_singular_to_rounding_has_no_result() {
    let item = |i: usize| {
        let frame = orthogonally_decomposable(2, 3, i as u64)?;
        let axes =
            frame.factors().chunks(3).zip([1.0, 0.01]).map(|(u, size)| (size, [u[0], u[1], u[2]]));
        Ok::<_, Error>((
            kofidis_regalia(),
            Kind::D(lobes(2, &axes.collect::<Vec<_>>()).to_dense()?),
        ))
    };
    for result in solve_stack(2000, &Options::new(), item).unwrap() {
        assert!(result.unwrap_err().to_string().contains("not positive definite"));
    }
}

#[test]
fn a_faint_maximum_on_a_shoulder_is_found() {
    // Two lobes in a plane, just far enough apart for the lower to keep a maximum of its own.
    let profile = |apart: f64, t: f64| t.cos().powi(8) + 0.8 * (t - apart).cos().powi(8);
    let dip = |apart: f64| {
        let heights = (0..=2000).map(|k| profile(apart, apart * f64::from(k) / 2000.0));
        let rise = |(low, most): (f64, f64), h: f64| (low.min(h), most.max(h - low));
        heights.skip(600).fold((f64::MAX, 0.0), rise).1
    };
    let apart =
        (780..1200).map(|k| f64::from(k) / 1000.0).find(|&apart| dip(apart) > 5e-4).unwrap();
    let item = |i: usize| {
        let frame = orthogonally_decomposable(2, 3, i as u64)?;
        let axis = |t: f64| {
            [0, 1, 2].map(|k| t.cos() * frame.factors()[k] + t.sin() * frame.factors()[3 + k])
        };
        Ok::<_, Error>((lobes(8, &[(1.0, axis(0.0)), (0.8, axis(apart))]), Kind::Z))
    };
    for maxima in solve_flat((500, 8), Some(2), item, &|_| Control::Continue).maxima {
        assert!(maxima[1].value > 0.8);
    }
}

#[test]
fn an_item_does_not_depend_on_those_beside_it() {
    // Runs of one order, broken by other orders, other dimensions and faults.
    let mixed = |i: usize| match i % 41 {
        7 => Err(Error::NotConverged),
        11 => Ok((random_uniform(4, 2, i as u64)?, Kind::Z)),
        13 => Ok((kofidis_regalia(), Kind::D(vec![f64::NAN; 9]))),
        _ => item([4, 3, 17, 6][i / 37 % 4], i),
    };
    for (i, result) in solve_stack(300, &Options::new(), mixed).unwrap().into_iter().enumerate() {
        let alone = solve_stack(1, &Options::new(), |_| mixed(i)).unwrap().remove(0);
        assert_eq!(format!("{result:?}"), format!("{alone:?}"), "item {i}");
    }
}

/// The items as a [`StackProblem`], each with its own D.
fn solve_flat(
    (count, order): (usize, usize),
    most: Option<usize>,
    item: impl Fn(usize) -> Result<(PackedTensor, Kind), Error> + Sync,
    observer: &(dyn Fn(usize) -> Control + Sync),
) -> StackSolution<Error> {
    let problem = StackProblem::new(count, order, 3).unwrap();
    let problem = problem.each_b(KindName::D, count, 2, 3).unwrap();
    let fill = |i, a: &mut [f64], b: &mut [f64]| {
        let (tensor, kind) = item(i)?;
        a.copy_from_slice(&tensor.values().collect::<Vec<_>>());
        b.copy_from_slice(&match kind {
            Kind::D(d) => [0, 1, 2, 4, 5, 8].map(|at| d[at]),
            _ => [1.0, 0.0, 0.0, 1.0, 0.0, 1.0],
        });
        Ok(())
    };
    let problem = most.into_iter().fold(problem, StackProblem::maxima);
    problem.solve_observed(&Options::new(), fill, observer).unwrap()
}

#[test]
fn flat_results_are_those_of_items_built_one_by_one() {
    let item = |i: usize| match i % 50 {
        7 => Err(Error::Threads("its own".into())),
        13 => Ok((kofidis_regalia(), Kind::D(vec![1.0; 9]))),
        _ => item(4, 35 + i % 140),
    };
    let flat = solve_flat((203, 4), None, item, &|_| Control::Continue);
    let mut faults = flat.faults.iter();
    for (i, result) in solve_stack(203, &Options::new(), item).unwrap().into_iter().enumerate() {
        let (value, vector) = (flat.values[i], &flat.vectors[3 * i..][..3]);
        match result {
            Ok(pair) => assert_eq!((pair.value, &pair.vector[..]), (value, vector), "item {i}"),
            Err(error) => {
                let fault = if i % 50 == 7 { ItemFault::Entries(error) } else { error.into() };
                assert_eq!(faults.next(), Some(&(i, fault)));
                assert!(value.is_nan() && vector.iter().all(|x| x.is_nan()));
            }
        }
    }
    assert!(faults.next().is_none() && flat.maxima.is_empty());
}

#[test]
fn an_observer_stops_a_stack_and_keeps_what_is_done() {
    let item = |_| Ok((kofidis_regalia(), Kind::Z));
    let found = solve_flat((20_000, 4), Some(2), item, &|_| Control::StopAll);
    let done = found.values.iter().filter(|value| (**value - 0.8893).abs() < 1e-4).count();
    assert!(done > 0 && done < 10_000 && done + found.faults.len() == 20_000);
    assert_eq!(found.maxima.iter().map(Vec::len).sum::<usize>(), 2 * done);
    assert!(found.faults.iter().all(|(_, fault)| *fault == ItemFault::Interrupted));
}

#[test]
fn a_loose_tolerance_lists_each_maximum_once() {
    for (count, method) in [(200, Method::Auto), (4, Method::Fcg)] {
        let maxima = |tolerance| {
            let fill = |i: usize, a: &mut [f64], _: &mut [f64]| {
                a.iter_mut()
                    .zip(random_uniform(4, 3, i as u64)?.values())
                    .for_each(|(to, x)| *to = x);
                Ok::<_, Error>(())
            };
            let options = Options::new().method(method).tolerance(tolerance);
            let found = StackProblem::new(count, 4, 3).unwrap().maxima(9).solve(&options, fill);
            found.unwrap().maxima.iter().map(Vec::len).collect::<Vec<_>>()
        };
        let expected = maxima(1e-9);
        assert_eq!([maxima(1e-2), maxima(0.3)], [expected.clone(), expected]);
    }
}

#[test]
fn fill_begins_from_zeros() {
    let fill = |i: usize, a: &mut [f64], _: &mut [f64]| {
        a[2 * (i % 2)] += 1.0;
        Ok::<_, Error>(())
    };
    let found =
        StackProblem::new(40, 2, 2).unwrap().solve(&Options::new().threads(1), fill).unwrap();
    assert!(found.values.iter().all(|value| (value - 1.0).abs() < 1e-9), "{:?}", found.values);
}
