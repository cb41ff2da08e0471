//! Formulas in the notations people use, against their values computed by hand.

mod doubts;
mod exact;
mod printers;
mod properties;

use std::f64::consts::PI;

use symtensor_formula::ErrorKind::*;
use symtensor_formula::symtensor::SymmetricTensor;
use symtensor_formula::*;

fn read(text: impl AsRef<str>) -> Result<Form, Error> {
    parse(text.as_ref(), &Options::new())
}

#[track_caller]
fn assert_error(result: Result<Form, Error>, kind: ErrorKind, expected: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(expected), "{error:?}");
}

const POINT: [f64; 3] = [0.7, -1.3, 2.1];

/// Checks the variables and the value at a point, and returns the assumptions.
#[track_caller]
fn assert_form(text: &str, names: &str, expected: f64) -> String {
    let form = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(form.variables.join(" "), names, "{text}");
    let tensor = form.tensor;
    let value = tensor.scalar_at(&POINT[..tensor.dim()]).unwrap();
    assert!((value - expected).abs() < 1e-12, "{text}: {value} is not {expected}");
    form.assumptions.iter().map(Assumption::to_string).collect::<Vec<_>>().join("; ")
}

#[test]
fn notations_of_one_form() {
    let [x, y, _] = POINT;
    let expected = x.powi(4) / 4.0 - 2.0 * x * x * y * y;
    for (text, names) in [
        ("x^4/4 - 2x^2y^2", "x y"),
        ("x ^ 4 / 4 -2 x ^ 2 y ^ 2", "x y"),
        ("f = 0.25*x**4 + -2*x**2*y**2;", "x y"),
        ("-2(x y)^2 + (1/4)x^4", "x y"),
        ("f = @(x,y) x.^4./4 - 2.*x.^2.*y.^2;", "x y"),
        ("2.5e−1·α⁴ − 2α²β²", "α β"),
        ("x1^4/4-2x1^2x2^2", "x1 x2"),
        ("x₂⁴/4 - 2x₂²x₁₀²", "x2 x10"),
        ("x_{1}^{4}/4 - 2x_1^2x_2^2", "x_1 x_2"),
        ("f(x) = x[0]**4/4 - 2x[0]**2x[1]**2", "x[0] x[1]"),
        ("x(1)^4/4 - 2*x(1)^2*x(2)^2", "x(1) x(2)"),
        ("p(b, a) := b^2(b^2/4 - 2a^2)", "b a"),
        ("# title\r\nx^4/4 % one\r\n\r\n- 2 x^2 ...\r\n y^2 // two\r\n", "x y"),
        ("2 (1\n - 7/8) x^4 - 2x^2y^2", "x y"),
        ("2^-2 x^4 - sqrt(4) [x*y]^2", "x y"),
        ("x^4/4 - 2x^2y^2 + (0.1 + 0.2)x - 0.3x", "x y"),
        ("(x^2/2 + 1)^2 - 1 - x^2 - 2x^2y^2", "x y"),
    ] {
        assert_eq!(assert_form(text, names, expected), "", "{text}");
    }
}

#[test]
fn a_choice_between_readings_is_noted() {
    let [x, y, z] = POINT;
    for (text, names, expected, note) in [
        ("x^3 + xy^2 + y^3", "x y", x.powi(3) + x * y * y + y.powi(3), "xy is read as x*y"),
        ("f(x,y,z) = xyz", "x y z", x * y * z, "xyz is read as x*y*z"),
        ("x1x2+x2x3", "x1 x2 x3", x * y + y * z, "x1x2 is read as x1*x2"),
        ("xy^2 + yz^2", "xy yz", x * x + y * y, "xy is one variable"),
        ("1/2x^2", "x", x * x / 2.0, "the divisor is \"2\" alone"),
        ("z(x + y)", "x y z", z * (x + y), "z(…) is read as z*(…)"),
        ("2pi x^2", "x", 2.0 * PI * x * x, "\"pi\" is read as a number"),
        ("e^2 + 2.5e-3 x^2", "e x", x * x + 2.5e-3 * y * y, "\"2.5e-3\" is read as a number"),
    ] {
        let notes = assert_form(text, names, expected);
        assert!(notes.contains(note), "{text}: {notes}");
    }
    assert_eq!(assert_form("f(pi, x, xx) = pi*xx", "pi x xx", x * z), "");
}

#[test]
fn refusals_name_the_cause_and_the_place() {
    for (text, kind, expected) in [
        (
            "x^4 +\r\n 3 x*y",
            Shape,
            "line 2, column 2: not homogeneous: the term `3 x y` has degree 2, but `x^4` has degree 4",
        ),
        ("x^2 + 1e-30", Shape, "the term `1e-30` has degree 0"),
        ("x^2 + xyz", Shape, "\"xyz\" is read as one variable"),
        ("x^4 - 3x y + y^3", Shape, "degree 4 with a new variable, as in `-3 x y t^2`"),
        ("t^2 + 1", Shape, "as in `t0^2`, which gives your polynomial at t0 = 1"),
        ("x + y", Shape, "degree 1"),
        ("x^2 - x*x", Shape, "is zero"),
        ("f(x) = x*y", Shape, "column 10: \"y\" is not one of the variables (x)"),
        ("α² + sin(α)", Malformed, "column 6: \"sin\" is a function"),
        ("exp(1) x^2", Malformed, "is a function"),
        ("x*foo(x)", Malformed, "not a known function"),
        ("x^3/y", Malformed, "column 4: this divides by a variable"),
        ("x^2/(0.3 - 0.1 - 0.2)", Malformed, "divides by zero"),
        ("1/2pi x^2", Malformed, "where the divisor ends"),
        ("x^2^3", Malformed, "power of a power"),
        ("x^2.5", Malformed, "whole number"),
        ("x⁻²", Malformed, "whole number"),
        ("2^x", Malformed, "not a polynomial"),
        ("sqrt(x^4)", Malformed, "not a polynomial"),
        ("x^2\ny^2", Malformed, "line 2, column 1: there is no operator"),
        ("x^2 -\n- y^2", Malformed, "keep one"),
        ("(x+y)2 * x", Malformed, "operator is missing"),
        ("0,5 x^2", Malformed, "decimal point"),
        ("x**2//3", Malformed, "division or a comment"),
        ("x^2 * 5% + y^2", Malformed, "percentage"),
        ("1.0d0*x^2", Malformed, "Fortran"),
        ("2e1^2 + e2^2", Malformed, "may be one number"),
        ("(2e+3f)*e", Malformed, "may be one number"),
        ("x1^2 + x_1^2", Malformed, "another spelling"),
        ("x*x(2)", Malformed, "a multiple of"),
        ("f(a,ab,bc,c) = abc", Malformed, "a*bc or ab*c"),
        ("f(x,x) = x^2", Malformed, "listed twice"),
        ("x = x*y", Malformed, "both sides"),
        ("x^2 + y^2 = 1", Malformed, "may precede"),
        ("x^2; y^2", Malformed, "one formula"),
        ("x*(x + y", Malformed, "column 3: this bracket is not closed"),
        ("x*(x + y]", Malformed, "does not match"),
        ("x^2 +", Malformed, "column 6: the formula ends"),
        ("(pi + 1e-200)x^2 - pi x^2 + y^2", Malformed, "far larger ones"),
        ("1e999 x^2", NotFinite, "out of the range"),
        ("(1e200 x)^2", NotFinite, "overflows"),
        ("sqrt(-1) x^2", NotFinite, "not a finite real"),
        ("nan*x^2", NotFinite, "not a finite"),
    ] {
        assert_error(read(text), kind, expected);
    }
}

fn sum(count: usize, term: impl Fn(usize) -> String) -> String {
    (0..count).map(term).collect::<Vec<_>>().join(" + ")
}

#[test]
fn limits() {
    let nested = |depth| format!("{}x^2{}", "(".repeat(depth), ")".repeat(depth));
    assert!(read(nested(128)).is_ok() && read("-".repeat(100_000) + "x^128").is_ok());
    assert_error(read(nested(100_000)), TooLarge, "nested");
    assert_error(read("x^1e18"), TooLarge, "degree is limited");
    assert_error(read("x^100 y^29"), TooLarge, "degree is limited");
    assert_error(read(format!("({})^8", sum(300, |k| format!("x{k}")))), TooLarge, "to expand");
    assert_error(read("x".repeat(65) + "^2"), TooLarge, "a name is limited");
}

#[test]
fn many_variables() {
    let form = read(sum(20_000, |k| format!("{k} x{k}^3 x{}", k + 1))).unwrap();
    let tensor = &form.tensor;
    assert_eq!((tensor.dim(), tensor.entries().len()), (20_001, 19_999));
    for (entry, k) in tensor.entries().zip(1..) {
        assert_eq!((entry.index, entry.value), (vec![k, k, k, k + 1], k as f64 / 4.0));
    }
}

#[test]
fn the_caller_can_fix_the_variables() {
    let options = Options::new().variables(["z", "y", "x"]);
    for text in ["x^2 + 4xy", "g(x, y) = x^2 + 4x*y"] {
        let matrix = parse(text, &options).unwrap().tensor.matrix_at(&[0.0; 3]).unwrap();
        assert_eq!(matrix, [0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 2.0, 1.0]);
    }
    assert_error(parse("x^2 + w^2", &options), Shape, "not one of the variables (z, y, x)");
    assert_error(parse("x^2", &Options::new().variables(["x", "x"])), Malformed, "twice");
    assert_error(parse("x*y", &Options::new().dim(3)), Shape, "list them all");
}
