//! Norms against published values, closed forms and a plain alternation.

use beig_linalg::fill_uniform;
use beig_norm::{Array, Complex64, Error, Factors, Norm, Options, Proof, norm};

fn random(len: usize, seed: u64) -> Vec<f64> {
    let mut values = vec![0.0; len];
    fill_uniform(seed, 0, &mut values);
    values
}

fn random_complex(len: usize, seed: u64) -> Vec<Complex64> {
    random(2 * len, seed).chunks(2).map(|pair| Complex64::new(pair[0], pair[1])).collect()
}

fn complex(values: &[f64]) -> Vec<Complex64> {
    values.iter().map(Complex64::from).collect()
}

fn outer(vectors: &[Vec<Complex64>]) -> Vec<Complex64> {
    let Some((first, rest)) = vectors.split_first() else { return vec![Complex64::ONE] };
    let rest = outer(rest);
    first.iter().flat_map(|x| rest.iter().map(move |y| x * y)).collect()
}

fn length(values: &[Complex64]) -> f64 {
    values.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

/// Recomputes all that a result says of its factors.
fn check(found: &Norm, shape: &[usize], entries: &[Complex64]) {
    let factors = match &found.factors {
        Factors::Real(factors) => factors.iter().map(|x| complex(x)).collect(),
        Factors::Complex(factors) => factors.clone(),
    };
    assert_eq!(factors.iter().map(Vec::len).collect::<Vec<_>>(), shape);
    assert!(factors.iter().all(|x| (length(x) - 1.0).abs() < 1e-13));
    let product = outer(&factors);
    let overlap: Complex64 = entries.iter().zip(&product).map(|(a, x)| a.conj() * x).sum();
    assert!((overlap - found.value).norm() < 1e-12 * found.value, "{overlap} in {found:?}");
    let left: Vec<_> = entries.iter().zip(&product).map(|(a, x)| a - x * found.value).collect();
    assert!((length(&left) / length(entries) - found.relative_error).abs() < 1e-13);
    assert!(found.converged && found.attained <= found.value && found.value <= found.bound);
}

/// The best of some runs that maximise one vector at a time.
fn alternation(
    shape: &[usize],
    entries: &[Complex64],
    start: fn(usize, u64) -> Vec<Complex64>,
) -> f64 {
    let run = |seed: u64| {
        let mut vectors: Vec<_> =
            (0..).zip(shape).map(|(k, &n)| start(n, 100 * seed + k)).collect();
        let mut value = 0.0;
        for axis in (0..shape.len()).cycle().take(60 * shape.len()) {
            vectors[axis].fill(Complex64::ONE);
            let (others, stride) = (outer(&vectors), shape[axis + 1..].iter().product::<usize>());
            vectors[axis].fill(Complex64::ZERO);
            for (at, (a, x)) in entries.iter().zip(others).enumerate() {
                vectors[axis][at / stride % shape[axis]] += a * x.conj();
            }
            value = length(&vectors[axis]);
            vectors[axis].iter_mut().for_each(|x| *x /= value);
        }
        value
    };
    (1..=12).map(run).fold(0.0, f64::max)
}

fn dicke_state(qubits: usize, coefficients: &[f64]) -> Vec<f64> {
    let ones: Vec<usize> = (0..1_u32 << qubits).map(|bits| bits.count_ones() as usize).collect();
    let count = |k: usize| ones.iter().filter(|&&other| other == k).count() as f64;
    ones.iter().map(|&k| coefficients[k] / count(k).sqrt()).collect()
}

/// The states whose Majorana points are W's, a tetrahedron, an octahedron and an icosahedron.
#[test]
fn proves_the_known_entanglement_of_symmetric_states() {
    let states = [
        (3, vec![(1, 1.0)], 4.0 / 9.0),
        (4, vec![(0, 1.0 / 3.0), (3, 2.0 / 3.0)], 1.0 / 3.0),
        (6, vec![(1, 0.5), (5, 0.5)], 2.0 / 9.0),
        (12, vec![(1, 0.28), (6, -0.44), (11, -0.28)], 28.0 / 243.0),
    ];
    for (qubits, signed_squares, expected) in states {
        let mut coefficients = vec![0.0; qubits + 1];
        signed_squares.iter().for_each(|&(k, c)| coefficients[k] = f64::abs(c).sqrt().copysign(c));
        let (shape, state) = (vec![2; qubits], dicke_state(qubits, &coefficients));
        let coefficients = complex(&coefficients);
        for array in [Array::real(&shape, &state), Array::dicke(&coefficients)] {
            let found = norm(&array.unwrap(), &Options::new().complex(true)).unwrap();
            assert!(found.proved && (found.value.powi(2) - expected).abs() < 1e-12, "{found}");
            check(&found, &shape, &complex(&state));
        }
    }
}

#[test]
fn complex_vectors_can_give_more_and_the_result_says_so() {
    // The real part of (x₀ + i x₁)³, divided by 2.
    let state = [0.5, 0.0, 0.0, -0.5, 0.0, -0.5, -0.5, 0.0];
    for (is_complex, expected) in [(false, 0.5), (true, 0.5_f64.sqrt())] {
        let options = Options::new().complex(is_complex);
        let found = norm(&Array::real(&[2; 3], &state).unwrap(), &options).unwrap();
        assert!(found.proved && (found.value - expected).abs() < 1e-12, "{found}");
        assert_eq!(found.notes().len(), 1);
    }
}

#[test]
fn proves_real_arrays_up_to_four_axes_of_five() {
    for shape in [&[4, 7][..], &[3, 4, 5], &[1, 3, 1, 2, 4], &[5; 4]] {
        let entries = random(shape.iter().product(), 7);
        let found = norm(&Array::real(shape, &entries).unwrap(), &Options::new()).unwrap();
        let local = alternation(shape, &complex(&entries), |n, seed| complex(&random(n, seed)));
        assert!(found.proved && found.value > local - 1e-12, "{shape:?}: {found}");
        check(&found, shape, &complex(&entries));
    }
}

#[test]
fn proves_complex_arrays_up_to_four_qubits() {
    for shape in [&[3, 2][..], &[2, 2, 3], &[2; 4]] {
        let entries = random_complex(shape.iter().product(), 8);
        let found = norm(&Array::complex(shape, &entries).unwrap(), &Options::new()).unwrap();
        let local = alternation(shape, &entries, random_complex);
        assert!(found.proved && (found.value - local).abs() < 1e-6, "{shape:?}: {found}");
        check(&found, shape, &entries);
    }
}

#[test]
fn a_large_array_gets_the_bound_of_an_unfolding() {
    for shape in [&[9, 11, 13][..], &[2; 7]] {
        let entries = random_complex(shape.iter().product(), 9);
        let array = Array::complex(shape, &entries).unwrap();
        let found = norm(&array, &Options::new().threads(1)).unwrap();
        assert!(found.value > alternation(shape, &entries, random_complex) - 1e-12);
        assert_eq!((found.proved, found.proof), (false, Proof::Unfolding));
        assert!(found.warnings()[0].starts_with("best found") && found.bound < length(&entries));
        check(&found, shape, &entries);
        assert_eq!(found, norm(&array, &Options::new().threads(2)).unwrap());
    }
}

#[test]
fn an_unfolding_proves_a_sum_of_orthogonal_terms() {
    let (shape, mut entries) = ([10, 12, 14], vec![Complex64::ZERO; 1680]);
    // Fourier vectors of different frequencies are orthogonal.
    for (frequency, weight) in [(1.0, 2.0), (2.0, -3.0), (4.0, 1.0)] {
        let wave = |n: usize| -> Vec<Complex64> {
            let angle = std::f64::consts::TAU * frequency / n as f64;
            (0..n).map(|i| Complex64::cis(angle * i as f64) / (n as f64).sqrt()).collect()
        };
        entries.iter_mut().zip(outer(&shape.map(wave))).for_each(|(a, x)| *a += x * weight);
    }
    let found = norm(&Array::complex(&shape, &entries).unwrap(), &Options::new()).unwrap();
    assert!(found.proved && (found.value - 3.0).abs() < 1e-12 && found.bound >= 3.0, "{found}");
}

#[test]
fn a_symmetric_array_of_even_order_may_have_its_norm_at_the_low_end() {
    let mut entries = [0.0; 16];
    (entries[0], entries[15]) = (1.0, -2.0);
    for size in [1.0, 1e-200, 1e200] {
        let scaled = entries.map(|entry| entry * size);
        let found = norm(&Array::real(&[2; 4], &scaled).unwrap(), &Options::new()).unwrap();
        assert!(found.proved && (found.value / size - 2.0).abs() < 1e-12, "{found}");
        check(
            &norm(&Array::real(&[2; 4], &entries).unwrap(), &Options::new()).unwrap(),
            &[2; 4],
            &complex(&entries),
        );
    }
}

#[test]
fn degenerate_arrays_have_their_norms() {
    let zero = norm(&Array::real(&[2, 3, 2], &[0.0; 12]).unwrap(), &Options::new()).unwrap();
    assert_eq!((zero.value, zero.bound, zero.proved, zero.relative_error), (0.0, 0.0, true, 0.0));
    for (shape, entries) in [(&[2][..], &[3.0, -4.0][..]), (&[1, 2], &[-3.0, 4.0]), (&[1], &[-5.0])]
    {
        let found = norm(&Array::real(shape, entries).unwrap(), &Options::new()).unwrap();
        assert!(found.proved && (found.value - 5.0).abs() < 1e-14, "{found}");
        assert!(found.warnings()[0].contains("fold a state vector"));
        check(&found, shape, &complex(entries));
    }
}

#[test]
fn bad_input_names_its_cause() {
    let message = |array: Result<Array<'_>, Error>| array.unwrap_err().to_string();
    assert!(message(Array::real(&[2, 2], &[0.0; 5])).contains("[2, 2] does not fit the 5"));
    assert!(message(Array::real(&[usize::MAX, 3], &[0.0; 5])).contains("does not fit"));
    assert!(message(Array::real(&[2, 0], &[])).contains("empty"));
    assert!(message(Array::real(&[2, 2], &[0.0, 0.0, f64::NAN, 0.0])).contains("[1, 0]"));
    assert!(message(Array::dicke(&[Complex64::ONE; 2])).contains("N + 1"));
    let array = Array::real(&[2, 2], &[f64::MAX; 4]).unwrap();
    assert_eq!(norm(&array, &Options::new()), Err(Error::OutOfRange));
    assert!(norm(&array, &Options::new().seconds(-1.0)).unwrap_err().to_string().contains("-1"));
}
