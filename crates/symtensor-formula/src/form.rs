//! Checks that a polynomial is homogeneous, and turns its coefficients into the tensor's entries.

use symtensor::{SparseTensor, multiplicity};

use crate::error::{Error, ErrorKind};
use crate::polynomial::{Polynomial, Term};
use crate::source::Source;

/// The largest rounding error allowed in an entry, relative to the largest entry. A larger error
/// means that cancellation has destroyed half of the digits.
const MAX_RELATIVE_ERROR: f64 = 1e-8;

pub(crate) fn into_tensor(
    source: Source<'_>,
    polynomial: &Polynomial,
    names: &[String],
) -> Result<SparseTensor, Error> {
    let terms = || polynomial.0.iter().filter(|(_, term)| !term.coefficient.is_noise());
    let Some((first, first_term)) = terms().min_by_key(|(_, term)| term.at) else {
        return Err(Error::new(ErrorKind::Shape, "the formula is zero, and so has no degree"));
    };
    let order = first.len();
    let others = terms().filter(|(monomial, _)| monomial.len() != order);
    if let Some((other, term)) = others.min_by_key(|(_, term)| term.at) {
        let message = format!(
            "not homogeneous: the term {} has degree {}, but {} has degree {order}",
            describe(other, term, names),
            other.len(),
            describe(first, first_term, names),
        );
        return Err(source.error(ErrorKind::Shape, term.at, message));
    }
    if order < 2 {
        let message = format!("the formula has degree {order}, and a tensor needs 2 or more");
        return Err(Error::new(ErrorKind::Shape, message));
    }
    check_cancellation(source, polynomial, names)?;
    let entries = terms().map(|(monomial, term)| {
        let index = index(monomial);
        let value = term.coefficient.value / multiplicity(&index);
        (index, value)
    });
    SparseTensor::from_entries(order, names.len(), entries).map_err(Error::from_tensor)
}

fn index(monomial: &[u32]) -> Vec<usize> {
    monomial.iter().map(|&axis| axis as usize).collect()
}

/// Refuses a polynomial in which some entry has an error above [`MAX_RELATIVE_ERROR`].
fn check_cancellation(
    source: Source<'_>,
    polynomial: &Polynomial,
    names: &[String],
) -> Result<(), Error> {
    let terms = || polynomial.0.iter().map(|(m, term)| (m, term, multiplicity(&index(m))));
    let largest =
        terms().map(|(_, t, count)| t.coefficient.value.abs() / count).fold(0.0, f64::max);
    match terms().find(|(_, t, count)| t.coefficient.error / count > MAX_RELATIVE_ERROR * largest) {
        None => Ok(()),
        Some((monomial, term, _)) => {
            let message = format!(
                "the term {} is what is left of far larger ones, and rounding may have changed its \
                 coefficient by {:.0e}; simplify the formula",
                describe(monomial, term, names),
                term.coefficient.error
            );
            Err(source.malformed(term.at, message))
        }
    }
}

/// A term as it could be typed, such as `-3 x^2 y`.
fn describe(monomial: &[u32], term: &Term, names: &[String]) -> String {
    let mut factors: Vec<String> = monomial
        .chunk_by(|a, b| a == b)
        .map(|run| match (&names[run[0] as usize], run.len()) {
            (name, 1) => name.clone(),
            (name, power) => format!("{name}^{power}"),
        })
        .collect();
    let value = term.coefficient.value;
    if value != 1.0 || factors.is_empty() {
        // Twelve digits hide the rounding of the expansion.
        let short = format!("{value:.11e}").parse().unwrap_or(value);
        factors.insert(0, format!("{short:?}").trim_end_matches(".0").into());
    }
    format!("`{}`", factors.join(" "))
}
