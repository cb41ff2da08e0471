//! Formulas in files: that they are told from tables, and keep their notes and errors.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use symtensor_io::ErrorKind::*;

use crate::*;

fn read(text: impl AsRef<[u8]>) -> Result<Loaded<Tensor>, Error> {
    on_file(text, |path| read_tensor(path, &ReadOptions::new()))
}

#[test]
fn a_formula_is_not_taken_for_a_table() {
    let entries = vec![0.25, 0.0, -1.0 / 3.0, 0.0, 0.0];
    let expected = PackedTensor::from_unique(4, 2, entries).unwrap();
    for text in [
        "x ^ 4 / 4 -2 x ^ 2 y ^ 2",
        "-2(x y)^2 + (1/4)x^4",
        "f = @(x,y) x.^4./4 - 2.*x.^2.*y.^2;",
        "2.5e−1·α⁴ − 2α²β²",
        "x_{1}^{4}/4 - 2x_1^2x_2^2",
        "f(x) = x[0]**4/4 - 2x[0]**2x[1]**2",
        "x(1)^4/4 - 2*x(1)^2*x(2)^2",
        "# title\r\nx^4/4 % one\r\n\r\n- 2 x^2 ...\r\n y^2 // two\r\n",
        "(* the 2 2 entry\nis 0 *) Subscript[x, 1]^4/4 - 2*Subscript[x, 1]^2*Subscript[x,\n 2]^2",
        "(x, y) -> 1/4*x^4-2*x^2*y^2;",
        "\\[\n\\frac{x^{4}}{4} - 2 x^{2} y^{2}\n\\]",
        "2 (1\n - 7/8) x^4 - 2x^2y^2",
        "2^-2 x^4 - sqrt(4) [x*y]^2",
        "(x^2/2 + 1)^2 - 1 - x^2 - 2x^2y^2",
    ] {
        assert_eq!(tensor(text).as_ref(), Ok(&expected), "{text}");
    }
}

#[test]
fn one_term_is_a_formula() {
    let expected = tensor("1 2 3 1").unwrap();
    for text in [
        "6 x y z",
        "6xyz\n",
        "# a cubic\n6 x1 x2 x3",
        "6 v[[1]] v[[2]] v[[3]]",
        r"6 \alpha \beta \mu",
    ] {
        assert_eq!(tensor(text).as_ref(), Ok(&expected), "{text}");
    }
    for text in ["i j k", "no data", "x,y,z"] {
        assert!(read(text).is_err(), "{text}");
    }
}

#[test]
fn encodings() {
    let text = "\u{feff}f = x² − 3x·y\r\n";
    let expected = PackedTensor::from_unique(2, 2, vec![1.0, -1.5, 0.0]).unwrap();
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16, b"x\xb2 \x96 3x\xb7y"] {
        assert_eq!(tensor(bytes).unwrap(), expected);
    }
}

#[test]
fn each_assumption_becomes_a_note() {
    let notes = read("x^2 + xy + 1/2y^2 + pi ab^2").unwrap().notes;
    let expected = [
        "variables ab, x, y",
        "\"pi\" is read as a number",
        "xy is read as x*y",
        "ab is one variable, not a product",
        "the divisor is \"2\" alone, without the factor after it",
        "\"ab\" is read as one variable; write a*b for a product, or list the variables, as in `f(x, y) = …`",
    ];
    assert_eq!(notes.iter().map(Note::to_string).collect::<Vec<_>>(), expected);
    let warned: Vec<bool> = notes.iter().map(|note| note.warning().is_some()).collect();
    assert_eq!(warned, [false, false, false, false, false, true]);
}

#[test]
fn an_error_keeps_its_kind_and_its_place() {
    for (text, kind, expected) in [
        ("x^4 +\r\n 3 x*y", Shape, ": line 2, column 2: not homogeneous"),
        ("x + y", Shape, "degree 1"),
        ("0,5 x^2", Malformed, "decimal point"),
        ("x^2 * 5% + y^2", Malformed, "percentage"),
        ("x^2 + y^2 = 1", Malformed, "may precede"),
        ("-9 // 2 * p .^ 3 .* r", Malformed, "division or a comment"),
        ("2 ^ (1 // 3) * x .* y", Malformed, "division or a comment"),
        ("x^2; y^2", Malformed, "one formula"),
        ("x^2/(0.3 - 0.1 - 0.2)", Malformed, "divides by zero"),
        ("1e999 x^2", NotFinite, "out of the range"),
        ("x^100 y^29", TooLarge, "degree is limited"),
    ] {
        assert_error(read(text), kind, expected);
    }
}

#[test]
fn many_variables_stay_sparse() {
    let terms: Vec<String> = (0..20_000).map(|k| format!("{k} x{k}^3 x{}", k + 1)).collect();
    let form = read(terms.join(" + ")).unwrap();
    assert!(matches!(form.value, Tensor::Sparse(_)));
    assert!(form.notes[0].to_string().ends_with("x28, …, x20000"));
}

#[test]
fn the_caller_can_fix_the_variables() {
    let options = ReadOptions::new().variables(["z", "y", "x"]);
    let matrix = |text| on_file(text, |path| read_matrix(path, &options));
    for text in ["x^2 + 4xy", "g(x, y) = x^2 + 4x*y"] {
        assert_eq!(matrix(text).unwrap().value, [0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.0, 2.0, 1.0]);
    }
    assert_error(matrix("x^2 + w^2"), Shape, "\"w\" is not one of the variables (z, y, x)");
    assert_error(matrix("g(x, w) = x^2"), Shape, "\"w\" is not one");
    assert_eq!(matrix("1 0\n0 1").unwrap().variables(), None);
    let single = on_file("x^2", |path| read_stack_or_tensor(path, &options)).unwrap();
    assert_eq!(single.variables().unwrap(), ["z", "y", "x"]);
    assert_error(
        parse_formula("x^2", &ReadOptions::new().variables(["x", "x"])),
        Malformed,
        "twice",
    );
    assert_error(tensor_with("x*y", &ReadOptions::new().dim(3)), Shape, "list them all");
}

#[test]
fn tables_stay_tables() {
    assert_eq!(tensor("f = x^2\n(1, 1) 2").unwrap(), tensor("1 1 2").unwrap());
    assert_eq!(tensor("f = x y /\n(2)").unwrap(), tensor("1 2 0.25").unwrap());
    assert_eq!(tensor("f = x^2 + y^2\n1 2 5").unwrap(), tensor("1 2 5").unwrap());
    for (text, expected) in [
        ("f = x^2 + y^2\n1 1 1\n2 2 l", "line 3: \"l\" is not a number"),
        ("1 1 2*pi", "line 1: \"2*pi\" is not a number"),
        ("1,1,x^2", "line 1: \"x^2\" is not a number"),
        ("1.0e-03 *\n(1, 1) 2", "no entries"),
        ("i j value", "no entries"),
        ("1e-3\n2e+3", "no entries"),
    ] {
        assert_error(tensor(text), Malformed, expected);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_formula_gets_its_form_or_an_error_that_names_the_file(
        text in r#"x\^2[-+*^/ xyα²012.e,;=@#%"()\[\]{}\r\n]{0,6}y\^2"#,
    ) {
        match read(&text) {
            Ok(form) if form.variables().is_some() => {
                prop_assert_eq!(form.value, parse_formula(&text, &ReadOptions::new())?.value);
            }
            Ok(_) => {}
            Err(error) => prop_assert!(error.path().is_some()),
        }
    }
}

#[test]
fn a_formula_keeps_its_exact_form_and_says_what_it_takes_as_zero() {
    let loaded = read("(0.1x - 0.3y)^2 + (pi - pi) z^2").unwrap();
    assert!(loaded.notes.iter().any(|note| note.to_string().contains("taken as zero")));
    let sign = loaded.value.as_dyn().exact_form().unwrap().sign_at(&[3, 1, 0]);
    assert_eq!(sign, Some(std::cmp::Ordering::Equal));
}

#[test]
fn a_flag_settles_whether_two_dashes_open_a_comment() {
    let text = "x^2 + y^2 -- x y";
    let warnings = |loaded: &Loaded<Tensor>| Remarks::new(None, &loaded.notes).warnings;
    assert!(warnings(&read(text).unwrap())[0].contains("--comments -"));
    for (marks, value) in [("none", 3.0), ("-", 2.0)] {
        let found =
            on_file(text, |path| read_tensor(path, &ReadOptions::new().comments(marks))).unwrap();
        assert_eq!(
            (found.value.as_dyn().scalar_at(&[1.0; 2]), warnings(&found)),
            (Ok(value), vec![])
        );
    }
}
