//! Checks a sum of squares.

use symtensor::SymmetricTensor;

use crate::certificate::{Rejection, Squares, require};
use crate::claim::{Claim, Form, Pencil};
use crate::end::End;
use crate::entries::Entries;
use crate::interval::Interval;
use crate::monomials::Monomials;
use crate::polynomial::Polynomial;
use crate::products::Products;
use crate::transform::check_transform;
use crate::value::sum_terms;

/// A damaged certificate may ask for any amount of memory. No solver of ours uses this many.
const MOST_COEFFICIENTS: f64 = 2e7;

impl Squares {
    /// Confirms that B is positive definite. The claim is the `direct` one for A = B, at the smallest
    /// end and the bound 0, so its polynomial is a positive multiple of B's own.
    ///
    /// # Errors
    /// If the squares do not prove that.
    pub fn check_definite(&self, b: &dyn SymmetricTensor) -> Result<(), Rejection> {
        require(self.claim.form == Form::Direct, "the proof for B must have the direct form")?;
        check(self, b, b, End::Smallest, 0.0, Entries::Rounded)
    }
}

/// Confirms that the claim's polynomial is positive wherever u is not zero.
pub(super) fn check(
    squares: &Squares,
    a: &dyn SymmetricTensor,
    b: &dyn SymmetricTensor,
    end: End,
    height: f64,
    entries: Entries,
) -> Result<(), Rejection> {
    let Squares { claim, margin, monomials: basis, factor } = squares;
    check_claim(claim, a, b, end, height, entries)?;
    let orders = (a.order(), b.order());
    let (variables, degree) = (claim.form.variables(a.dim()), claim.degree(orders));
    let is_monomial =
        |z: &Vec<usize>| 2 * z.len() == degree && z.is_sorted() && z.iter().all(|&i| i < variables);
    require(basis.iter().all(is_monomial), "a monomial has the wrong degree or variables")?;
    require(factor.len() == basis.len(), "the factor needs a row for each monomial")?;
    require(
        factor.iter().flatten().chain([margin]).all(|x| x.is_finite()),
        "a number is not finite",
    )?;

    let Pencil { monomials, f, g } =
        claim.expand(a, b, end, entries).ok_or(Rejection::MatrixFree)?;
    let mut rest = sum_of_squares(&monomials, degree, basis, factor);
    rest.add_scaled((*margin).into(), &Polynomial::sphere(&monomials, degree));
    rest.add_scaled(Interval::ONE, &f);
    rest.add_scaled(-claim.level(orders, height), &g);
    if rest.norm(&monomials) < *margin { Ok(()) } else { Err(Rejection::Fails) }
}

/// The conditions under which the claim's polynomial being nonnegative gives the bound.
fn check_claim(
    claim: &Claim,
    a: &dyn SymmetricTensor,
    b: &dyn SymmetricTensor,
    end: End,
    height: f64,
    entries: Entries,
) -> Result<(), Rejection> {
    let (orders @ (order, b_order), variables) =
        ((a.order(), b.order()), claim.form.variables(a.dim()));
    require(b_order % 2 == 0, "a sum of squares needs a B of even order")?;
    require(claim.unit > 0.0 && claim.unit.is_finite(), "the unit is not positive")?;
    let is_small = claim.multiplier <= symtensor::MAX_ORDER
        && claim.degree(orders) <= symtensor::MAX_ORDER
        && Monomials::estimate(variables, claim.degree(orders)) <= MOST_COEFFICIENTS;
    require(is_small, "the polynomial is too large")?;
    claim.transform.iter().try_for_each(|rows| check_transform(rows, variables))?;
    match claim.form {
        Form::Direct => require(order % b_order == 0, "the order of B does not divide that of A"),
        Form::Lifted => Ok(()),
        Form::Powers => {
            // The claim shows that f has no zero on the sphere, which is connected. So the sign of f at
            // one vector is its sign everywhere.
            let is_negative = sum_terms(a, &vec![1.0; a.dim()], entries)
                .is_some_and(|f| (f.enclosure * end.sign().into()).high < 0.0);
            require(order % 2 == 0 && height < 0.0 && is_negative, "powers need a form of one sign")
        }
    }
}

/// zᵀ L Lᵀ z.
fn sum_of_squares(
    monomials: &Monomials,
    degree: usize,
    basis: &[Vec<usize>],
    factor: &[Vec<f64>],
) -> Polynomial {
    let products = Products::new(factor.iter().map(Vec::as_slice));
    let mut sum = Polynomial::zero(monomials, degree);
    for i in 0..basis.len() {
        for j in 0..=i {
            let entry = products.get(i, j);
            sum.coefficients[monomials.product(&basis[i], &basis[j])] +=
                if i == j { entry } else { entry + entry };
        }
    }
    sum
}
