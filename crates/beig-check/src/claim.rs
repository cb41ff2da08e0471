//! Restates "no height exceeds h" as "the polynomial level(h) · G - F is nowhere negative".

use symtensor::SymmetricTensor;

use crate::end::End;
use crate::entries::Entries;
use crate::interval::Interval;
use crate::monomials::Monomials;
use crate::polynomial::Polynomial;

/// How f = unit · (±A xᵐ) and g = B x^m' are brought to one degree K.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Form {
    /// G = g^(m/m') and F = f, where m' divides m.
    Direct,
    /// G = ((m g + (K - m) t^m') / K)^(K/m') and F = t^(K-m) f, with a further variable t and K the
    /// next multiple of m'. Putting g = t = 1 gives the bound. For h ≥ 0 nothing is lost, since the
    /// inequality of the arithmetic and geometric means gives G ≥ g^(m/m') |t|^(K-m).
    Lifted,
    /// G = g^(K/m') and F = -(-f)^(K/m), with K the least common multiple, for h < 0.
    Powers,
}

/// The polynomials F and G for which level · G - F ≥ 0 bounds the heights.
///
/// `orders` is (m, m') throughout.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Claim {
    /// How the degrees of A and B are made equal.
    pub form: Form,
    /// A positive factor for A, which brings the heights near 1.
    pub unit: f64,
    /// The rows of an upper triangular T, if the polynomials are in u with x = T u.
    pub transform: Option<Vec<Vec<f64>>>,
    /// F and G are both multiplied by this power of ‖u‖².
    pub multiplier: usize,
}

/// Enclosures of a claim's F and G.
#[derive(Debug, Clone)]
pub struct Pencil {
    pub(crate) monomials: Monomials,
    pub(crate) f: Polynomial,
    pub(crate) g: Polynomial,
}

/// A polynomial in floats, for a solver to work with.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Rounded {
    /// One for each monomial, by its number.
    pub coefficients: Vec<f64>,
    /// The Frobenius norm of the widths of their enclosures. A margin must exceed it.
    pub width: f64,
}

impl Pencil {
    /// The numbering of the coefficients.
    pub fn monomials(&self) -> &Monomials {
        &self.monomials
    }

    /// F and G, each coefficient at the middle of its enclosure.
    pub fn rounded(&self) -> [Rounded; 2] {
        [&self.f, &self.g].map(|Polynomial { degree, coefficients }| {
            let widths = coefficients.iter().map(|c| Interval::from(c.high - c.low)).collect();
            let width = Polynomial { degree: *degree, coefficients: widths }.norm(&self.monomials);
            Rounded { coefficients: coefficients.iter().map(|c| c.middle()).collect(), width }
        })
    }
}

impl Form {
    /// The number of variables of F and G, for tensors of this dimension.
    pub fn variables(self, dim: usize) -> usize {
        dim + usize::from(self == Self::Lifted)
    }

    /// K, before any multiplier.
    pub fn degree(self, (order, b_order): (usize, usize)) -> usize {
        match self {
            Self::Direct | Self::Lifted => order.next_multiple_of(b_order),
            Self::Powers => (1..b_order)
                .map(|k| k * order)
                .find(|k| k % b_order == 0)
                .unwrap_or(order * b_order),
        }
    }
}

impl Claim {
    /// The claim with these fields.
    pub fn new(form: Form, unit: f64, transform: Option<Vec<Vec<f64>>>, multiplier: usize) -> Self {
        Self { form, unit, transform, multiplier }
    }

    /// The degree of F and G.
    pub fn degree(&self, orders: (usize, usize)) -> usize {
        self.form.degree(orders) + 2 * self.multiplier
    }

    /// The factor of G that stands for this height.
    pub fn level(&self, orders: (usize, usize), height: f64) -> Interval {
        let scaled = Interval::from(height) * self.unit.into();
        match self.form {
            Form::Powers => -(-scaled).pow(self.form.degree(orders) / orders.0),
            _ => scaled,
        }
    }

    /// The inverse of [`level`](Self::level), rounded, where there is one.
    pub fn height(&self, orders: (usize, usize), level: f64) -> Option<f64> {
        let scaled = match self.form {
            Form::Powers => -(-level).powf(orders.0 as f64 / self.form.degree(orders) as f64),
            _ => level,
        };
        Some(scaled / self.unit).filter(|height| height.is_finite())
    }

    /// Expands F and G, unless a tensor gives only contractions.
    ///
    /// # Panics
    /// If the dimensions of A, B and the transform do not fit. The checker tests them first.
    pub fn pencil(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
        end: End,
    ) -> Option<Pencil> {
        self.expand(a, b, end, Entries::Rounded)
    }

    pub(crate) fn expand(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
        end: End,
        entries: Entries,
    ) -> Option<Pencil> {
        let (orders @ (order, b_order), t) = ((a.order(), b.order()), a.dim());
        let degree = self.form.degree(orders);
        let monomials = Monomials::new(self.form.variables(a.dim()), self.degree(orders));
        let all = &monomials;
        let share = |part: usize| match self.form {
            Form::Lifted => Interval::from(part as f64) * Interval::from(degree as f64).recip(),
            _ => Interval::ONE,
        };
        let mut f = Polynomial::of_tensor(all, a, (end.sign() * self.unit).into(), entries)?;
        let mut g = Polynomial::of_tensor(all, b, share(order), entries)?;
        if self.form == Form::Lifted {
            f = f.times(all, &Polynomial::term(all, &vec![t; degree - order], Interval::ONE));
            g.add_scaled(
                share(degree - order),
                &Polynomial::term(all, &vec![t; b_order], Interval::ONE),
            );
        }
        if let Some(rows) = &self.transform {
            (f, g) = (f.substitute(all, rows), g.substitute(all, rows));
        }
        g = g.pow(all, degree / b_order);
        if self.form == Form::Powers {
            f = f.pow(all, degree / order);
            if (degree / order).is_multiple_of(2) {
                f.coefficients.iter_mut().for_each(|c| *c = -*c);
            }
        }
        if self.multiplier > 0 {
            let sphere = Polynomial::sphere(all, 2 * self.multiplier);
            (f, g) = (f.times(all, &sphere), g.times(all, &sphere));
        }
        Some(Pencil { monomials, f, g })
    }
}
