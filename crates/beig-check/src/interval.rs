//! Interval arithmetic. Each result is rounded to nearest and then moved one float outward, so it
//! holds the exact result through underflow and overflow too.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

/// All real numbers between two floats. A sum, difference or product holds every exact result.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl From<f64> for Interval {
    fn from(exact: f64) -> Self {
        Self { low: exact, high: exact }
    }
}

impl Interval {
    pub(crate) const ZERO: Self = Self { low: 0.0, high: 0.0 };
    pub(crate) const ONE: Self = Self { low: 1.0, high: 1.0 };

    fn outward(low: f64, high: f64) -> Self {
        Self { low: low.next_down(), high: high.next_up() }
    }

    pub(crate) fn around(middle: f64, radius: f64) -> Self {
        Self::outward(middle - radius, middle + radius)
    }

    /// The floats on either side of a number, or zero for zero.
    pub(crate) fn neighbours(number: f64) -> Self {
        if number == 0.0 { Self::ZERO } else { Self::outward(number, number) }
    }

    /// The number of distinct permutations of an index.
    pub(crate) fn multiplicity(index: &[usize]) -> Self {
        // A smaller multiplicity is computed exactly. A larger one is rounded at most twice for each
        // position of the index.
        const EXACT: f64 = (1u64 << 45) as f64;
        match symtensor::multiplicity(index) {
            exact @ ..EXACT => exact.into(),
            near => Self::around(near, near * (2.0 * index.len() as f64 * f64::EPSILON)),
        }
    }

    /// About the midpoint.
    pub fn middle(self) -> f64 {
        0.5 * self.low + 0.5 * self.high
    }

    pub(crate) fn magnitude(self) -> f64 {
        if -self.low > self.high { -self.low } else { self.high }
    }

    /// The reciprocal of an interval of positive numbers; of any other, every number.
    pub(crate) fn recip(self) -> Self {
        match self.low > 0.0 {
            true => Self::outward(1.0 / self.high, 1.0 / self.low),
            false => Self { low: f64::NEG_INFINITY, high: f64::INFINITY },
        }
    }

    /// The positive root of an interval of positive numbers.
    pub(crate) fn root(self, degree: usize) -> Option<Self> {
        /// `powf` has no guaranteed accuracy, so its result is moved outward by this share, and
        /// then confirmed by taking the power.
        const SLACK: f64 = 8.0 * f64::EPSILON;
        let guess = |number: f64| {
            let root = number.powf((degree as f64).recip());
            // Rounding the exponent costs digits far from 1, which a Newton step restores.
            root + root * (number / symtensor::arithmetic::power(root, degree) - 1.0)
                / degree as f64
        };
        let (low, high) = (guess(self.low) * (1.0 - SLACK), guess(self.high) * (1.0 + SLACK));
        let holds = Self::from(low).pow(degree).high <= self.low
            && Self::from(high).pow(degree).low >= self.high;
        (low > 0.0 && holds).then_some(Self { low, high })
    }

    /// A long sum is taken in blocks of this many terms, so that its width grows slowly.
    pub(crate) const BLOCK: usize = 1024;

    pub(crate) fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        let (mut total, mut block) = (Self::ZERO, Self::ZERO);
        for (count, term) in (1usize..).zip(terms) {
            block += term;
            if count.is_multiple_of(Self::BLOCK) {
                total += std::mem::take(&mut block);
            }
        }
        total + block
    }

    /// An upper bound on the Euclidean length of a vector.
    pub(crate) fn length(components: impl Iterator<Item = Self>) -> Self {
        let squares = components.map(|x| Self::from(x.magnitude()).pow(2));
        Self::sum(squares).high.sqrt().next_up().into()
    }

    pub(crate) fn pow(self, exponent: usize) -> Self {
        (0..exponent).fold(Self::ONE, |product, _| product * self)
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match (self, other) {
            (Self::ZERO, sum) | (sum, Self::ZERO) => sum,
            _ => Self::outward(self.low + other.low, self.high + other.high),
        }
    }
}

impl AddAssign for Interval {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        match (self, other) {
            (Self::ZERO, _) | (_, Self::ZERO) => Self::ZERO,
            (Self::ONE, product) | (product, Self::ONE) => product,
            _ => {
                // 0 · ∞ gives NaN, which `min` and `max` pass over; the other corners cover it.
                let [a, b] = [self.low * other.low, self.low * other.high];
                let [c, d] = [self.high * other.low, self.high * other.high];
                Self::outward(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn holds(interval: Interval, exact: i128) -> bool {
        interval.low.ceil() as i128 <= exact && exact <= interval.high.floor() as i128
    }

    proptest! {
        #[test]
        fn holds_the_exact_integer_result(numbers in proptest::array::uniform4(-(1i64 << 40)..1 << 40)) {
            let [a, b, c, d] = numbers.map(i128::from);
            let [x, y, z, w] = numbers.map(|number| Interval::from(number as f64));
            prop_assert!(holds((x * y - z * w) * x + w, (a * b - c * d) * a + d));
            prop_assert!(holds((x * y + z) - y * x, c));
        }
    }

    #[test]
    fn survives_underflow_and_overflow() {
        let (tiny, huge) = (Interval::from(1e-200), Interval::from(1e200));
        let one = (tiny * tiny) * (huge * huge);
        assert!(one.low < 0.9 && one.high > 1.1);
    }

    #[test]
    fn holds_a_root() {
        for degree in 2..=80 {
            for base in [3.0, 0.125, 1024.0] {
                let root = Interval::from(base).pow(degree).root(degree).unwrap();
                assert!(root.low <= base && base <= root.high && root.high < base * (1.0 + 1e-14));
            }
        }
        assert_eq!(Interval { low: -1.0, high: 1.0 }.root(3), None);
    }

    #[test]
    fn holds_a_large_multiplicity() {
        let index: Vec<usize> = (0..33).collect();
        assert!(holds(Interval::multiplicity(&index), (1..=33).product()));
    }
}
