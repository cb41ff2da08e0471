//! Random formulas have the value of their expression trees, and random text never panics.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::*;

const NAMES: [&str; 4] = ["x", "h1", "β", "v[10]"];
const POINT: [f64; 4] = [0.9, -1.1, 0.6, -0.7];

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Atom,
}

/// An expression, with its value at `POINT` and that value if nothing cancelled.
#[derive(Debug, Clone)]
struct Tree {
    text: String,
    binding: Binding,
    value: f64,
    size: f64,
}

impl Tree {
    fn new(text: String, binding: Binding, value: f64, size: f64) -> Self {
        Self { text, binding, value, size }
    }

    /// The text, in brackets only where precedence needs them.
    fn operand(&self, needed: Binding) -> String {
        if self.binding < needed { format!("({})", self.text) } else { self.text.clone() }
    }
}

fn product(a: Tree, b: Tree, times: &str) -> Tree {
    let (left, right) = (a.operand(Binding::Product), b.operand(Binding::Product));
    // A number needs a `*` before it, and so does one in brackets after a divisor.
    let times = if right.starts_with(|c: char| c.is_ascii_digit()) || left.contains('/') {
        "*"
    } else {
        times
    };
    Tree::new(format!("{left}{times}{right}"), Binding::Product, a.value * b.value, a.size * b.size)
}

/// A homogeneous expression.
fn tree(degree: i32, depth: u32) -> BoxedStrategy<Tree> {
    use Binding::*;
    let below =
        move |degree| Just(()).prop_flat_map(move |()| tree(degree, depth.saturating_sub(1)));
    let times = || select(&["*", " ", " · ", " .* "][..]);
    let plain = match degree {
        0 => select(&["3", "0.1", "2.5e-1", "7.", "12"][..])
            .prop_map(|text| {
                Tree::new(text.into(), Atom, text.parse().unwrap(), text.parse().unwrap())
            })
            .boxed(),
        1 => (0..4usize)
            .prop_map(|k| Tree::new(NAMES[k].into(), Atom, POINT[k], POINT[k].abs()))
            .boxed(),
        _ => (1..degree)
            .prop_flat_map(move |k| (below(k), below(degree - k), times()))
            .prop_map(|(a, b, times)| product(a, b, times))
            .boxed(),
    };
    if depth == 0 {
        return plain;
    }
    let sum =
        (below(degree), below(degree), select(&[(" + ", 1.0), ("-", -1.0), ("\n− ", -1.0)][..]))
            .prop_map(|(a, b, (symbol, sign))| {
                let text = format!("{}{symbol}{}", a.text, b.operand(Product));
                Tree::new(text, Sum, a.value + sign * b.value, a.size + b.size)
            });
    let scaled = (below(0), below(degree), times()).prop_map(|(a, b, times)| product(a, b, times));
    let negated = below(degree)
        .prop_map(|a| Tree::new(format!("-{}", a.operand(Product)), Sum, -a.value, a.size));
    let divided = (below(degree), 1..9).prop_map(|(a, k)| {
        let (text, k) = (format!("{}/{k}", a.operand(Product)), f64::from(k));
        Tree::new(text, Product, a.value / k, a.size / k)
    });
    let exponents: Vec<i32> = (1..=3).filter(|k| degree % k == 0).collect();
    let power = select(exponents)
        .prop_flat_map(move |k| (below(degree / k), Just(k), select(&["^", "**", " .^ "][..])))
        .prop_map(|(a, k, caret)| {
            Tree::new(
                format!("{}{caret}{k}", a.operand(Atom)),
                Power,
                a.value.powi(k),
                a.size.powi(k),
            )
        });
    prop_oneof![1 => plain, 3 => sum, 1 => scaled, 1 => negated, 1 => divided, 2 => power].boxed()
}

fn soup() -> impl Strategy<Value = String> {
    let pieces = "x y xy x1 x1x2 x_ e e1 d _ α pi sqrt sin f f(x,y)= 0 1 2 64 1e308 1e-308 2e 0.5 . \
                  ... \\ + + - − * * ** ^ ^ .^ / // ² ⁻ ₁ ( ( ) ) [ ] { } , ; = @ # % \" \
                  (* *) ` *^ $ -> : & \\frac \\sqrt \\left \\alpha \\[Mu] Subscript[ [[ ]]";
    let pieces: Vec<&str> = pieces.split(' ').chain([" ", "\n", "\r", "\u{feff}"]).collect();
    let piece = prop_oneof![30 => select(pieces).prop_map(String::from), 1 => any::<char>().prop_map(String::from)];
    prop::collection::vec(piece, 0..10).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4 * ProptestConfig::default().cases,
        rng_seed: RngSeed::Fixed(1),
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_formula_has_the_value_of_its_tree(tree in (2..=6).prop_flat_map(|degree| tree(degree, 4))) {
        let value = match parse(&tree.text, &Options::new().variables(NAMES)) {
            Ok(form) => form.tensor.scalar_at(&POINT).unwrap(),
            Err(error) if error.to_string().contains("is zero") => 0.0,
            Err(error) => panic!("{error}"),
        };
        prop_assert!((value - tree.value).abs() <= 1e-13 * tree.size, "{value}");
    }

    #[test]
    fn any_text_gets_a_form_or_an_error(tree in tree(2, 2), soup in soup(), place: prop::sample::Index) {
        let at = tree.text.char_indices().nth(place.index(tree.text.chars().count())).unwrap().0;
        let damaged = [&tree.text[..at], &soup, &tree.text[at..]].concat();
        for text in [damaged, soup] {
            match read(&text) {
                Ok(form) => prop_assert_eq!(form.variables.len(), form.tensor.dim()),
                Err(error) => prop_assert!(error.column() <= Some(text.chars().count() + 1)),
            }
        }
    }
}
