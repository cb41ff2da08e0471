//! Checks that a polynomial is homogeneous, and turns its coefficients into the tensor's entries.

use std::collections::HashSet;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::One;
use symtensor::SparseTensor;

use crate::assumption::{Assumption, record};
use crate::budget::Budget;
use crate::coefficient::NARROW_BITS;
use crate::error::{Error, ErrorKind};
use crate::exact::Unrounded;
use crate::polynomial::{Factor, Monomial, Polynomial, Term, degree};
use crate::source::Source;

/// A term of the wrong degree can be the rounding of pasted floats only if that rounding is below
/// this share of the largest coefficient. More would have destroyed half of their digits.
const MAX_FLOAT_NOISE: f64 = 1e-8;

pub(crate) fn into_tensor(
    source: Source<'_>,
    mut polynomial: Polynomial,
    names: &[String],
    assumptions: &mut Vec<Assumption>,
) -> Result<SparseTensor, Error> {
    let assumed_zero = drop_zeros(&mut polynomial, names, assumptions);
    let order = order(source, &polynomial, names)?;
    let (mut entries, mut terms) = (Vec::new(), Vec::new());
    for (monomial, term) in polynomial.0 {
        entries.push((index(&monomial), entry(source, &monomial, &term, names)?));
        terms.push((monomial, term.coefficient.value));
    }
    if entries.iter().all(|(_, value)| *value == 0.0) {
        return Err(Error::new(
            ErrorKind::NotFinite,
            "every entry underflows to zero; scale the formula",
        ));
    }
    // The least subnormal keeps the entry's sign, and its neighbours still enclose the true entry.
    for (_, value) in entries.iter_mut().filter(|(_, value)| *value == 0.0) {
        *value = f64::from_bits(1).copysign(*value);
    }
    let dim = names.len();
    let tensor = SparseTensor::from_entries(order, dim, entries).map_err(Error::from_tensor)?;
    Ok(tensor.with_exact_form(Arc::new(Unrounded { dim, terms, assumed_zero })))
}

/// Removes the terms that are zero, and with a note those that are taken as zero.
/// Returns the monomials of the latter.
fn drop_zeros(
    polynomial: &mut Polynomial,
    names: &[String],
    assumptions: &mut Vec<Assumption>,
) -> Vec<Monomial> {
    let mut assumed_zero = Vec::new();
    polynomial.0.retain(|_, term| !term.coefficient.value.is_zero());
    let sound = || polynomial.0.iter().filter(|(_, term)| !term.coefficient.as_float.is_noise());
    let order = sound().next().map(|(monomial, _)| degree(monomial));
    let largest = sound().map(|(_, t)| t.coefficient.as_float.value.abs()).fold(0.0, f64::max);
    polynomial.0.retain(|monomial, term| {
        let is_noise = term.coefficient.is_float_noise()
            && term.coefficient.as_float.error < MAX_FLOAT_NOISE * largest;
        let is_dropped =
            term.coefficient.seems_zero() || (is_noise && order != Some(degree(monomial)));
        if is_dropped {
            assumed_zero.push(monomial.clone());
            record(assumptions, Assumption::Zero(describe_times(1.0, monomial, names)));
        }
        !is_dropped
    });
    assumed_zero
}

/// The degree that all terms share.
fn order(source: Source<'_>, polynomial: &Polynomial, names: &[String]) -> Result<usize, Error> {
    let terms = || polynomial.0.iter();
    let Some((first, first_term)) = terms().min_by_key(|(_, term)| term.at) else {
        return Err(Error::new(ErrorKind::Shape, "the formula is zero, and so has no degree"));
    };
    let order = degree(first);
    let others = terms().filter(|(monomial, _)| degree(monomial) != order);
    if let Some((other, term)) = others.min_by_key(|(_, term)| term.at) {
        let message = format!(
            "not homogeneous: the term {} has degree {}, but {} has degree {order}; {}",
            describe(other, term, names),
            degree(other),
            describe(first, first_term, names),
            how_to_homogenize(polynomial, names),
        );
        return Err(source.error(ErrorKind::Shape, term.at, message));
    }
    if order < 2 {
        let message = format!("the formula has degree {order}, and a tensor needs 2 or more");
        return Err(Error::new(ErrorKind::Shape, message));
    }
    Ok(order)
}

/// Advice on mixed degrees, with the term of the lowest degree as its example.
fn how_to_homogenize(polynomial: &Polynomial, names: &[String]) -> String {
    let highest = polynomial.0.keys().map(|monomial| degree(monomial)).max().unwrap_or(0);
    let lowest = polynomial.0.iter().min_by_key(|(monomial, term)| (degree(monomial), term.at));
    let mut candidates = ["t".into()].into_iter().chain((0..=names.len()).map(|k| format!("t{k}")));
    let taken: HashSet<&String> = names.iter().collect();
    let new = candidates.find(|name| !taken.contains(name)).unwrap_or_default();
    let example = lowest.map_or(String::new(), |(monomial, term)| {
        let power = Factor { axis: names.len() as u32, power: (highest - degree(monomial)) as u32 };
        describe(
            &[monomial, &[power][..]].concat(),
            term,
            &[names, std::slice::from_ref(&new)].concat(),
        )
    });
    format!(
        "to make it homogeneous, raise each term to degree {highest} with a new variable, as in {example}, \
         which gives your polynomial at {new} = 1"
    )
}

fn index(monomial: &[Factor]) -> Vec<usize> {
    monomial.iter().flat_map(|f| std::iter::repeat_n(f.axis as usize, f.power as usize)).collect()
}

/// The multinomial coefficient, exactly.
fn multiplicity(monomial: &[Factor]) -> BigUint {
    let runs = monomial.iter().flat_map(|factor| 1..=factor.power);
    runs.zip(1u32..).fold(BigUint::one(), |count, (run, position)| count * position / run)
}

/// The coefficient over its multiplicity, rounded once.
fn entry(
    source: Source<'_>,
    monomial: &[Factor],
    term: &Term,
    names: &[String],
) -> Result<f64, Error> {
    let refuse = |kind, why: &str| {
        let message = format!("the entry for {} {why}", describe_times(1.0, monomial, names));
        Err(source.error(kind, term.at, message))
    };
    let Ok(ball) = term.coefficient.value.enclosure(&mut Budget::new(0)) else {
        return refuse(ErrorKind::NotFinite, "is out of the range of a float");
    };
    if !ball.is_exact() && ball.radius.bits() + NARROW_BITS > ball.center.bits() {
        let why = "is what is left of far larger ones, which are known to only about 100 digits; \
                   simplify the formula";
        return refuse(ErrorKind::Malformed, why);
    }
    let value = ball.rounded_over(&multiplicity(monomial));
    if value.abs() >= f64::MAX {
        refuse(ErrorKind::NotFinite, "overflows; scale the formula")
    } else {
        Ok(value)
    }
}

/// A term as it could be typed, such as `-3 x^2 y`.
fn describe(monomial: &[Factor], term: &Term, names: &[String]) -> String {
    let ball = term.coefficient.value.enclosure(&mut Budget::new(0));
    let value = ball.map_or(f64::NAN, |ball| ball.rounded_over(&BigUint::one()));
    describe_times(value, monomial, names)
}

fn describe_times(value: f64, monomial: &[Factor], names: &[String]) -> String {
    let mut factors: Vec<String> = monomial
        .iter()
        .map(|factor| match (&names[factor.axis as usize], factor.power) {
            (name, 1) => name.clone(),
            (name, power) => format!("{name}^{power}"),
        })
        .collect();
    if value != 1.0 || factors.is_empty() {
        // Twelve digits are enough to recognize the term.
        let short = format!("{value:.11e}").parse().unwrap_or(value);
        factors.insert(0, format!("{short:?}").trim_end_matches(".0").into());
    }
    format!("`{}`", factors.join(" "))
}
