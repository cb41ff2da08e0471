//! A float with a running estimate of its rounding error. The estimate shows that a coefficient
//! such as 0.30000000000000004 - 0.1 - 0.2, pasted from a program, may be meant as zero.

use std::ops::{Add, Mul, Neg};

/// Whole numbers below this are read exactly.
const EXACT_INTEGERS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rounded {
    pub value: f64,
    pub error: f64,
}

impl Rounded {
    /// A number as read from text.
    pub fn new(value: f64) -> Self {
        let exact = value.fract() == 0.0 && value.abs() < EXACT_INTEGERS;
        Self { value, error: if exact { 0.0 } else { f64::EPSILON * value.abs() } }
    }

    /// Whether rounding alone could account for the value. The error is itself rounded, and is
    /// doubled to cover that.
    pub fn is_noise(self) -> bool {
        self.error.is_finite() && self.value.abs() <= 2.0 * self.error
    }

    /// The nearest whole number, if the value equals it to within its error.
    pub fn whole(self) -> Option<f64> {
        let nearest = self.value.round();
        let is_precise = self.error < 0.25 || nearest.abs() >= EXACT_INTEGERS;
        (Self { value: self.value - nearest, ..self }.is_noise() && is_precise).then_some(nearest)
    }

    pub fn power(self, exponent: Self) -> Self {
        let (base, by) = (self.value.abs(), exponent.whole().unwrap_or(exponent.value));
        let value = self.value.powf(by);
        let moved = ((base + self.error).powf(by) - value.abs()).abs();
        let relative =
            f64::EPSILON + if base > 0.0 { base.ln().abs() * exponent.error } else { 0.0 };
        Self { value, error: moved + relative * value.abs() }
    }
}

impl Add for Rounded {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let value = self.value + other.value;
        // Knuth's two-sum gives the exact rounding error of the addition.
        let share = value - self.value;
        let lost = (self.value - (value - share)) + (other.value - share);
        Self { value, error: self.error + other.error + lost.abs() }
    }
}

impl Mul for Rounded {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let value = self.value * other.value;
        let lost = self.value.mul_add(other.value, -value).abs();
        let carried =
            self.error * (other.value.abs() + other.error) + other.error * self.value.abs();
        Self { value, error: carried + lost }
    }
}

impl Neg for Rounded {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}
