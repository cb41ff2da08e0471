//! Entries are rounded once, and the unrounded form keeps its sign.

use std::cmp::Ordering::*;
use std::f64::consts::SQRT_2;

use proptest::prelude::*;

use crate::*;

fn coefficient(text: &str) -> f64 {
    let form = read(format!("({text}) * x^2")).unwrap_or_else(|error| panic!("{text}: {error}"));
    form.tensor.entries().next().unwrap().value
}

#[test]
fn constants_are_rounded_once() {
    for (text, expected) in [
        ("0.1 + 0.2", 0.3),
        ("1e20 + 1 - 1e20", 1.0),
        ("1e200 * 1e200 / 1e300", 1e100),
        ("9007199254740993", 9007199254740992.0),
        ("9007199254740995", 9007199254740996.0),
        ("9007199254740993 + 1e-30", 9007199254740994.0),
        ("-3e-324", -5e-324),
        ("sqrt(2)", SQRT_2),
        ("sqrt(2)^-3 * 4", SQRT_2),
        ("sqrt(2) sqrt(8) - 4 + 1e-200", 1e-200),
        ("(8/27)^(-2/3) - 2.25 + 1e-200", 1e-200),
        ("(2^(1/3))^3 - 2 + 1e-50", 1e-50),
        ("(2^sqrt(2))^sqrt(2) - 4 + 1e-50", 1e-50),
        ("(0.3^-0.123)^(-1/0.123)", 0.3),
        ("pi - 3.141592653589793", 2.384626433832795e-16),
        ("1/pi", std::f64::consts::FRAC_1_PI),
        ("(1 + 1e-30)^1e30", std::f64::consts::E),
        ("2⁻³ + 0e999999999", 0.125),
    ] {
        assert_eq!(coefficient(text), expected, "{text}");
    }
}

#[test]
fn what_is_taken_as_zero_is_noted() {
    for text in ["x^2 + (pi - pi) x*y", "x^2 + (0.30000000000000004 - 0.3) y"] {
        let form = read(text).unwrap();
        assert_eq!(form.tensor.entries().len(), 1);
        assert!(form.assumptions.iter().any(|a| matches!(a, Assumption::Zero(_))), "{text}");
    }
    assert_eq!(read("x^2 + (sqrt(2)^2 - 2) y^2").unwrap().assumptions, []);
    let form = read("x^(3 * 0.6666666666666666)").unwrap();
    assert!(matches!(form.assumptions[..], [Assumption::WholePower(_)]));
}

#[test]
fn an_entry_that_underflows_keeps_its_sign() {
    use symtensor::SparseTensor;
    let entries = [([0, 0], -5e-324), ([1, 1], 1.0)];
    let expected = SparseTensor::from_entries(2, 2, entries).unwrap();
    assert_eq!(read("y^2 - (1e-200 x)^2").unwrap().tensor, expected);
    assert!(read("(x + 0.001 y)^128").is_ok());
}

#[test]
fn sizes_out_of_range_are_refused() {
    assert_error(read("(1e-200 x)^2"), NotFinite, "underflows");
    assert_error(read("x^2 + 1e-200 * 1e-200 * 1e300 * 1e100 y"), Shape, "not homogeneous");
    assert_error(read("5e-324 x^3 y"), NotFinite, "underflows");
    assert_error(read("9^(9^(9^9)) x^2"), NotFinite, "overflows");
    assert_error(read("0.5^1e300 x^2"), NotFinite, "underflows");
    assert_error(read("(pi + 10^-200 - pi) x^2 + y^2"), Malformed, "far larger");
}

#[test]
fn the_highest_power_of_a_sum_has_entries_of_one() {
    let tensor = read("(x1+x2+x3)^128").unwrap().tensor;
    assert_eq!(tensor.entries().filter(|entry| entry.value == 1.0).count(), 8385);
}

#[test]
fn the_exact_form_lasts_until_an_entry_changes() {
    let sparse = read("sqrt(2) (0.1x - 0.3y)^2 - 1e-40 z^2").unwrap().tensor;
    let mut packed = Box::new(sparse.to_packed().unwrap());
    for form in [sparse.exact_form().unwrap(), packed.exact_form().unwrap()] {
        let signs = [[3, 1, 0], [3, 1, 1], [1, 1, 1]].map(|x| form.sign_at(&x));
        assert_eq!(signs, [Some(Equal), Some(Less), Some(Greater)]);
    }
    assert!(packed.scaled(2.0).unwrap().exact_form().is_none());
    packed.set(&[0, 0], 1.0).unwrap();
    assert!(packed.exact_form().is_none());
}

proptest! {
    #[test]
    fn a_literal_rounds_as_the_standard_library_does(digits in 1u64.., exponent in -323..288) {
        let text = format!("{digits}e{exponent}");
        prop_assert_eq!(coefficient(&text), text.parse::<f64>().unwrap());
    }

    #[test]
    fn a_quotient_and_a_root_round_as_the_processor_does(p in 1u32.., q in 1u32..) {
        prop_assert_eq!(coefficient(&format!("{p}/{q}")), f64::from(p) / f64::from(q));
        prop_assert_eq!(coefficient(&format!("sqrt({p})")), f64::from(p).sqrt());
    }
}
