//! Which readings are doubted, and that a clean formula is not.

use crate::*;

fn doubts(text: &str) -> Vec<String> {
    let form = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    form.doubts.iter().map(Doubt::to_string).collect()
}

#[test]
fn joined_letters_are_a_product_if_only_that_gives_a_form() {
    let [x, y, z] = POINT;
    assert_form("xy + yz + zx", "x y z", x * y + y * z + z * x);
    assert_form("ab - 2bc + ca", "a b c", x * y - 2.0 * y * z + z * x);
    assert_form("x^3 + xyz", "x y z", x.powi(3) + x * y * z);
}

#[test]
fn a_clean_formula_has_no_doubt() {
    for text in [
        "xy + yz + zx",
        "ab + bc + ca",
        "x^2 + 2xy + y^2",
        "x1x2 + x2x3",
        "x1y2 - x2y1",
        "x2 x3",
        "3/2 x^2 + pi y^2 + 2e-3x y",
        "z(x + y) - -x^2",
        "px**2 + py**2",
        "px*py + phi1^2",
        "alpha^2 + mu^2 + phi1^2",
        "a b c d e",
        "f(x2, y2) = x2y2",
        "f(a, x) = a x^2",
    ] {
        assert_eq!(doubts(text), [""; 0], "{text}");
    }
}

#[test]
fn a_doubt_quotes_the_text_and_says_what_to_write() {
    for (text, expected) in [
        ("x2y2 + 2x2z2", "\"x2y2\" is read as x2*y2, with digits as indices; write x^2*y^2"),
        ("x3 y + x y3", "write x^3 for powers"),
        ("x^2 -- x y", "\"--\" is read as a plus; write `+`"),
        ("xy^2 + yz^2", "\"xy\" is read as one variable; write x*y"),
        ("ax1^2 + bx2^2", "write a*x1"),
        ("x^4 - mass", "\"mass\" is read as m*a*s*s"),
        ("x*xy + y*xy", "\"xy\" is read as x*y"),
        ("x(t)^2 + y(t)^2", "\"x(t)\" is read as a product"),
        ("x^2 + y^2  (3)", "\"(3)\" is read as a factor"),
        ("e^2 + 2.5e-3 x^2", "write `2.5*10^-3` or `2.5*e -3`"),
        ("a x^2 + b y^2", "\"a, b\" are read as variables"),
        ("S(1)/2*x*y", "\"S(1)\" is read as a variable"),
        ("I*u*v", "\"I\" is read as a variable"),
    ] {
        let doubts = doubts(text);
        assert!(doubts.iter().any(|doubt| doubt.contains(expected)), "{text}: {doubts:?}");
    }
}

#[test]
fn a_refusal_carries_the_doubts() {
    assert_error(read("x4 + y4"), Shape, "write x^4 for powers");
    assert_error(read("x^4 + c x^2 y^2"), Shape, "write each coefficient as a real number");
}
