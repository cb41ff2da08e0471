//! Finds the readings of a formula that could well be wrong, and says how to settle each.

use std::collections::HashMap;
use std::fmt;

use crate::error::{list, quote};
use crate::names::{LIST_THEM, Variables};
use crate::polynomial::{Monomial, Polynomial};
use crate::source::Source;
use crate::spelling::{is_coordinate, may_be_product, pieces, stem_and_index};
use crate::tokens::{Kind, Token};

/// A long formula would repeat itself, so only this many doubts of one sort are kept.
const MAX_ALIKE: usize = 3;
/// Programs print Euler's number and the imaginary unit under these names.
const CONSTANTS: [&str; 6] = ["E", "I", "e", "i", "im", "j"];

/// A reading that could well be wrong. `Display` gives the warning.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// The text in question.
    pub text: String,
    /// What was assumed, as a phrase that follows the quoted text: "is read as x*y".
    pub assumed: String,
    /// How to write the formula so that there is no doubt.
    pub remedy: String,
}

impl Doubt {
    fn new(text: &str, assumed: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { text: text.into(), assumed: assumed.into(), remedy: remedy.into() }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}; {}", quote(&self.text), self.assumed, self.remedy)
    }
}

/// The doubts about an expression. `written` holds the distinct names in its text.
pub(crate) fn find(
    source: Source<'_>,
    body: &[Token],
    written: &[String],
    variables: &Variables,
    polynomial: &Polynomial,
) -> Vec<Doubt> {
    let text = Text { source, body, written, variables };
    let mut doubts = first_few((0..body.len()).filter_map(|at| text.punctuation(at)));
    if !variables.are_listed {
        let style = text.style();
        doubts.extend(first_few((0..written.len()).filter_map(|id| text.name(id, &style))));
        doubts.extend(text.lost_powers(&style));
        doubts.extend(coefficients(&variables.names, polynomial));
    }
    doubts
}

fn first_few(doubts: impl Iterator<Item = Doubt>) -> Vec<Doubt> {
    let mut kept = Vec::new();
    for doubt in doubts {
        if kept.len() == MAX_ALIKE {
            break;
        } else if !kept.contains(&doubt) {
            kept.push(doubt);
        }
    }
    kept
}

struct Text<'a> {
    source: Source<'a>,
    body: &'a [Token],
    written: &'a [String],
    variables: &'a Variables,
}

/// The habits of a formula's author, which show how its names are meant.
struct Style {
    /// Some variables have a `*` between them, so letters without one are likely a name.
    marks_products: bool,
    has_powers: bool,
    /// Some power is `**` or `.^`, from a language in which every product needs its `*`.
    is_code: bool,
    /// For each axis, the number of distinct names that hold it.
    holders: HashMap<u32, usize>,
}

impl Text<'_> {
    fn style(&self) -> Style {
        use Kind::{Caret, Name, Number, Open, Superscript, Times};
        let mut powers = self.body.iter().filter(|t| matches!(t.kind, Caret | Superscript(_)));
        let mut holders = HashMap::new();
        for id in 0..self.written.len() {
            let mut axes: Vec<u32> = self.variables.axes(id).collect();
            axes.sort_unstable();
            axes.dedup();
            axes.into_iter().for_each(|axis| *holders.entry(axis).or_default() += 1);
        }
        let marks_products = (0..self.body.len()).any(|at| {
            matches!(
                self.kinds(at),
                [Some(Name(_) | Superscript(_)), Some(Times), Some(Name(_) | Open(_)), _]
                    | [Some(Caret), Some(Number(_)), Some(Times), Some(Name(_) | Open(_))]
            )
        });
        let has_powers = powers.clone().next().is_some();
        let is_code = powers.any(|power| matches!(power.text(self.source), "**" | ".^"));
        Style { marks_products, has_powers, is_code, holders }
    }

    fn kinds(&self, at: usize) -> [Option<Kind>; 4] {
        std::array::from_fn(|offset| self.body.get(at + offset).map(|token| token.kind))
    }

    fn factors(&self, id: usize) -> Vec<&str> {
        self.variables.axes(id).map(|axis| &*self.variables.names[axis as usize]).collect()
    }

    /// The doubt about the signs, the number or the brackets that start at this token.
    fn punctuation(&self, at: usize) -> Option<Doubt> {
        use Kind::{Close, Minus, Name, Number, Open};
        let tokens = &self.body[at..];
        let touches = tokens.get(1).is_some_and(|next| next.start == tokens[0].end);
        let span = |last: usize| &self.source.0[tokens[0].start..tokens[last].end];
        let is_variable = |id| self.variables.axes(id).next().is_some();
        let as_product = |last| {
            let remedy =
                "functions and symbolic indices are not read; for a product, write the `*`";
            Some(Doubt::new(span(last), "is read as a product", remedy))
        };
        match self.kinds(at) {
            [Some(Minus), Some(Minus), ..] if touches => Some(Doubt::new(
                span(1),
                "is read as a plus",
                "write `+` for that, or `#` to start a comment",
            )),
            [Some(Name(id)), Some(Open(_)), Some(Number(_)), Some(Close(_))] if is_variable(id) => {
                as_product(3)
            }
            // A number in brackets after a complete formula may be the number of an equation.
            [
                Some(Number(_) | Close(_) | Kind::Superscript(_)),
                Some(Open(')')),
                Some(Number(_)),
                Some(Close(_)),
            ] if tokens.len() == 4 && !touches => {
                let text = &self.source.0[tokens[1].start..tokens[3].end];
                Some(Doubt::new(text, "is read as a factor", "write `*` before it, or remove it"))
            }
            [Some(Name(id)), Some(Open(close)), inside, after]
                if touches && is_variable(id) && !self.variables.are_listed =>
            {
                let is_alone = matches!((inside, after), (Some(Name(_)), Some(Close(_))));
                let is_call = close != ')' || matches!(&*self.written[id], "f" | "g" | "h");
                if is_alone { as_product(3) } else { as_product(1).filter(|_| is_call) }
            }
            [Some(Number(_)), ..] => {
                let text = span(0);
                let (mantissa, exponent) = text.split_at(text.find(['e', 'E'])?);
                let (letter, power) = exponent.split_at(1);
                (!power.starts_with(char::is_numeric)
                    && self.variables.exponent_letters.contains(letter))
                .then(|| {
                    let assumed = format!("is read as one number, though {letter} is a variable");
                    let remedy =
                        format!("write `{mantissa}*10^{power}` or `{mantissa}*{letter} {power}`");
                    Doubt::new(text, assumed, remedy)
                })
            }
            _ => None,
        }
    }

    /// The doubt whether a name is one variable or a product.
    fn name(&self, id: usize, style: &Style) -> Option<Doubt> {
        let (name, factors) = (&*self.written[id], self.factors(id));
        let is_coordinates = name.chars().all(is_coordinate);
        if let [_] = factors[..] {
            let (stem, _) = stem_and_index(name);
            let pieces = pieces(name);
            let has_inner_index =
                pieces.iter().rev().skip(1).any(|p| p.ends_with(char::is_numeric));
            let is_unclear = is_coordinates || !(style.marks_products || style.is_code);
            (is_unclear && pieces.len() > 1 && (may_be_product(stem) || has_inner_index)).then(
                || {
                    let remedy =
                        format!("write {} for a product, or {LIST_THEM}", pieces.join("*"));
                    Doubt::new(name, "is read as one variable", remedy)
                },
            )
        } else {
            let is_indexed = factors.iter().all(|factor| !stem_and_index(factor).1.is_empty());
            let occur_elsewhere = self.variables.axes(id).all(|axis| style.holders[&axis] > 1);
            let is_clear =
                !style.marks_products && (is_indexed || is_coordinates || occur_elsewhere);
            (!is_clear && !factors.is_empty()).then(|| {
                let remedy = format!("write each `*`, or {LIST_THEM}");
                Doubt::new(name, format!("is read as {}", factors.join("*")), remedy)
            })
        }
    }

    /// Singular prints x²y² as `x2y2`, and pasting loses superscripts in the same way. Indices
    /// would start at 0 or 1.
    fn lost_powers(&self, style: &Style) -> Option<Doubt> {
        let names = &self.variables.names;
        let is_power = |name: &str| match stem_and_index(name) {
            (stem, "" | "0" | "1") => stem == name && stem.chars().count() == 1,
            (stem, index) => stem.chars().count() == 1 && stem.len() + index.len() == name.len(),
        };
        let is_one_letter = names.iter().all(|name| name.chars().next() == names[0].chars().next());
        if style.marks_products
            || is_one_letter
            || !names.iter().flat_map(|n| pieces(n)).all(is_power)
        {
            return None;
        }
        let id = (0..self.written.len()).find(|&id| {
            let is_candidate = self.factors(id).len() > usize::from(style.has_powers);
            is_candidate && self.written[id].contains(char::is_numeric)
        })?;
        let powers: Vec<String> = (pieces(&self.written[id]).into_iter())
            .map(|piece| match stem_and_index(piece) {
                (stem, "") => stem.into(),
                (stem, power) => format!("{stem}^{power}"),
            })
            .collect();
        let assumed = format!("is read as {}, with digits as indices", self.factors(id).join("*"));
        let remedy = format!("write {} for powers, or {LIST_THEM}", powers.join("*"));
        Some(Doubt::new(&self.written[id], assumed, remedy))
    }
}

/// Doubts names that look like coefficients, as in `a x^2 + b y^2` or `E*x*y`, if the formula
/// is a form in the other names alone.
fn coefficients(names: &[String], polynomial: &Polynomial) -> Option<Doubt> {
    let has = |letters: &[char]| names.iter().any(|name| name.starts_with(letters));
    let (has_coordinates, is_alphabet) = (has(&['x', 'y', 'z']), has(&['d', 'D', 'f', 'F', 'k']));
    let suspects: Vec<bool> = (names.iter())
        .map(|name| {
            let mut stem = stem_and_index(name).0.chars();
            let is_early = matches!(stem.next(), Some('a'..='k' | 'A'..='K' | 'α'..='μ'));
            let is_call = name.ends_with(')') && !name.starts_with(is_coordinate);
            has_coordinates && (is_call || is_early && stem.next().is_none())
                || !is_alphabet && CONSTANTS.contains(&&**name)
        })
        .collect();
    let found: Vec<&str> =
        names.iter().zip(&suspects).filter(|(_, is)| **is).map(|(name, _)| &**name).collect();
    let degree = |monomial: &Monomial| -> u32 {
        monomial.iter().filter(|f| !suspects[f.axis as usize]).map(|f| f.power).sum()
    };
    let terms = polynomial.0.iter().filter(|(_, term)| !term.coefficient.value.is_zero());
    let mut degrees = terms.map(|(monomial, _)| degree(monomial));
    let first = degrees.next()?;
    (!found.is_empty() && first >= 2 && degrees.all(|other| other == first)).then(|| {
        let assumed = match found[..] {
            [_] => "is read as a variable, not as a coefficient",
            _ => "are read as variables, not as coefficients",
        };
        let remedy = format!("write each coefficient as a real number, or {LIST_THEM}");
        Doubt::new(&list(&found), assumed, remedy)
    })
}
