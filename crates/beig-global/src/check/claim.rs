//! "No height exceeds h" as "the polynomial level(h) · G - F is nowhere negative".

use symtensor::SymmetricTensor;

use super::interval::Interval;
use super::monomials::Monomials;
use super::polynomial::Polynomial;

/// How f = unit · (±A xᵐ) and g = B x^m' are brought to one degree K.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub(crate) enum Form {
    /// G = g^(m/m') and F = f, where m' divides m.
    Direct,
    /// G = ((m g + (K - m) t^m') / K)^(K/m') and F = t^(K-m) f, with a further variable t and K the
    /// next multiple of m'. At g = t = 1 it is the claim, and for h ≥ 0 the inequality of the means
    /// makes that the worst case.
    Lifted,
    /// G = g^(K/m') and F = -(-f)^(K/m), with K the least common multiple, for h < 0.
    Powers,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Claim {
    pub form: Form,
    /// Positive; it brings the heights near 1.
    pub unit: f64,
    /// The rows of an upper triangular T, if the polynomials are in u with x = T u.
    pub transform: Option<Vec<Vec<f64>>>,
    /// F and G are both multiplied by this power of ‖u‖².
    pub multiplier: usize,
}

pub(crate) struct Pencil {
    pub monomials: Monomials,
    pub f: Polynomial,
    pub g: Polynomial,
}

impl Form {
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
    pub fn degree(&self, orders: (usize, usize)) -> usize {
        self.form.degree(orders) + 2 * self.multiplier
    }

    pub fn level(&self, orders: (usize, usize), height: f64) -> Interval {
        let scaled = Interval::from(height) * self.unit.into();
        match self.form {
            Form::Powers => -(-scaled).pow(self.form.degree(orders) / orders.0),
            _ => scaled,
        }
    }

    /// About the height of a level, if it has one.
    pub fn height(&self, orders: (usize, usize), level: f64) -> Option<f64> {
        let scaled = match self.form {
            Form::Powers => -(-level).powf(orders.0 as f64 / self.form.degree(orders) as f64),
            _ => level,
        };
        Some(scaled / self.unit).filter(|height| height.is_finite())
    }

    /// `None` if a tensor gives only contractions.
    pub fn pencil(
        &self,
        a: &dyn SymmetricTensor,
        b: &dyn SymmetricTensor,
        sign: f64,
    ) -> Option<Pencil> {
        let (orders @ (order, b_order), t) = ((a.order(), b.order()), a.dim());
        let degree = self.form.degree(orders);
        let monomials = Monomials::new(self.form.variables(a.dim()), self.degree(orders));
        let all = &monomials;
        let share = |part: usize| match self.form {
            Form::Lifted => Interval::from(part as f64) * Interval::from(degree as f64).recip(),
            _ => Interval::ONE,
        };
        let mut f = Polynomial::of_tensor(all, a, (sign * self.unit).into())?;
        let mut g = Polynomial::of_tensor(all, b, share(order))?;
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
