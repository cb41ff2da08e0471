//! Writes a number with only the digits that an interval supports. Every rounding here widens the
//! interval that is shown.

/// More digits than this would show the binary rounding of a float.
const MOST_DIGITS: i32 = 15;
/// The ends of a wide interval are shown to at least this many digits.
const FEWEST_END_DIGITS: i32 = 4;

/// An interval that holds an eigenvalue, for writing it with only the digits that are known.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Span {
    low: f64,
    high: f64,
}

impl Span {
    /// The numbers between these two.
    pub fn new(one: f64, other: f64) -> Self {
        Self { low: one.min(other), high: one.max(other) }
    }

    /// The lower end and the upper.
    pub fn ends(self) -> [f64; 2] {
        [self.low, self.high]
    }

    fn holds_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    /// How many leading digits of `number` stand for a unit that is wider than the span.
    fn digits_of(self, number: f64) -> i32 {
        let digits = number.abs().log10().floor() - (self.high - self.low).log10().ceil() + 1.0;
        (digits as i32).clamp(1, MOST_DIGITS)
    }

    /// A `value` in the span, for a table: at most ten digits, and none that the span leaves in doubt.
    pub fn text(self, value: f64) -> String {
        const DIGITS: i32 = 10;
        self.padded(value, DIGITS)
    }

    /// A `value` in the span, to at most `most` digits. Zeros that are known are written out.
    pub(crate) fn padded(self, value: f64, most: i32) -> String {
        if self.holds_zero() {
            return "0".into();
        }
        let digits = self.digits_of(value).min(most);
        let (shown, places) = (round(value, digits), digits as usize - 1);
        match shown.abs() {
            size @ 1e-4..1e9 if size.log10().floor() <= places as f64 => {
                format!("{shown:.*}", (places as f64 - size.log10().floor()) as usize)
            }
            _ => format!("{shown:.places$e}"),
        }
    }

    /// Such as "0.25, to within 3e-14", for a `value` in the span.
    pub fn around(self, value: f64) -> String {
        let shown = if self.holds_zero() { 0.0 } else { round(value, self.digits_of(value)) };
        let name = if shown == 0.0 { "zero".into() } else { plain(shown) };
        // The decimal that is printed is not exactly the float `shown`.
        match (self.high - shown).max(shown - self.low) + f64::EPSILON * shown.abs() {
            0.0 => name,
            reach => format!("{name}, to within {:e}", round_up(reach, 1)),
        }
    }

    /// Such as "between 632.8 and 1251".
    pub fn between(self) -> String {
        let digits = |end: f64| (self.digits_of(end) + 2).clamp(FEWEST_END_DIGITS, MOST_DIGITS);
        let low = 0.0 - round_up(-self.low, digits(self.low));
        format!("between {} and {}", plain(low), plain(round_up(self.high, digits(self.high))))
    }
}

fn round(number: f64, digits: i32) -> f64 {
    format!("{number:.*e}", digits as usize - 1).parse().unwrap_or(number)
}

/// A decimal of this many digits that is above `number`, or 0 for 0.
fn round_up(number: f64, digits: i32) -> f64 {
    let nearest = round(number, digits);
    if nearest > number || number == 0.0 {
        return nearest;
    }
    let unit = 10f64.powf(number.abs().log10().floor() + 1.0 - f64::from(digits));
    round(nearest + unit, digits).max(number)
}

/// The shortest text of a float, with an exponent only if it is large or small.
fn plain(number: f64) -> String {
    match number.abs() {
        0.0 => "0".into(),
        1e-4..1e9 => number.to_string(),
        _ => format!("{number:e}"),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn shows_the_digits_that_are_known() {
        assert_eq!(Span::new(0.24999999999998, 0.25).around(0.25), "0.25, to within 3e-14");
        assert_eq!(Span::new(1.7163429, 1.7163433).around(1.7163433), "1.716343, to within 4e-7");
        assert_eq!(Span::new(-7.5e-14, 1e-16).around(-1e-17), "zero, to within 8e-14");
        assert_eq!(Span::new(3.0, 3.00002).padded(3.0, 10), "3.0000");
        assert_eq!(Span::new(123456.0, 123500.0).padded(123456.0, 10), "1.235e5");
        assert_eq!(Span::new(0.0, 0.0).around(0.0), "zero");
        assert_eq!(Span::new(1250.2, 632.87).between(), "between 632.8 and 1251");
    }

    proptest! {
        #[test]
        fn the_text_holds_the_span(mantissa in -10.0..10.0, exponent in -40..40, width in -16.0..2.0) {
            let low: f64 = mantissa * 10f64.powi(exponent);
            let span = Span::new(low, low + low.abs() * 10f64.powf(width));
            let numbers = |text: String| -> Vec<f64> {
                text.replace("zero", "0").split([' ', ',']).filter_map(|word| word.parse().ok()).collect()
            };
            let (ends, around) = (numbers(span.between()), numbers(span.around(low)));
            prop_assert!(ends[0] <= span.low && span.high <= ends[1], "{ends:?}");
            prop_assert!(around[0] - around[1] <= span.low && span.high <= around[0] + around[1]);
        }
    }
}
