//! The commands of LaTeX and the named characters of Mathematica that a formula may hold.

/// Mathematica puts this in the label of its output, as in `Out[1]//InputForm=`.
pub(crate) const INPUT_FORM: &str = "//InputForm";
/// Each letter under its name in LaTeX. The variant shapes are letters of their own.
#[rustfmt::skip]
const GREEK: [(&str, char); 29] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'),
    ("eta", 'η'), ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'),
    ("nu", 'ν'), ("xi", 'ξ'), ("omicron", 'ο'), ("pi", 'π'), ("rho", 'ρ'), ("sigma", 'σ'),
    ("tau", 'τ'), ("upsilon", 'υ'), ("phi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'),
    ("varepsilon", 'ϵ'), ("vartheta", 'ϑ'), ("varrho", 'ϱ'), ("varsigma", 'ς'), ("varphi", 'ϕ'),
];
/// These commands change only the spacing or the size of what follows.
#[rustfmt::skip]
const LAYOUT: [&str; 23] = [
    ",", ";", ":", "!", " ", "quad", "qquad", "displaystyle", "nonumber", "left", "right", "big",
    "bigl", "bigr", "Big", "Bigl", "Bigr", "bigg", "biggl", "biggr", "Bigg", "Biggl", "Biggr",
];
/// These environments hold a formula as it is, unlike `pmatrix` or `cases`.
#[rustfmt::skip]
const DISPLAYS: [&str; 9] = [
    "equation", "displaymath", "math", "dmath", "align", "aligned", "split", "multline", "gather",
];

/// The name of a leading command such as `\frac` or `\,`, and the text after it.
pub(crate) fn command(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix('\\')?;
    match text.bytes().take_while(u8::is_ascii_alphabetic).count() {
        0 => Some(text.split_at(text.chars().next()?.len_utf8())),
        letters => Some(text.split_at(letters)),
    }
}

/// The name of a leading character such as Mathematica's `\[Alpha]`, and the text after it.
pub(crate) fn named_character(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix("\\[")?;
    let (name, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_alphabetic).count());
    Some((name, rest.strip_prefix(']')?))
}

pub(crate) fn greek(name: &str) -> Option<char> {
    let &(_, letter) = GREEK.iter().find(|(known, _)| name.eq_ignore_ascii_case(known))?;
    if name.starts_with(char::is_uppercase) { letter.to_uppercase().next() } else { Some(letter) }
}

/// A leading Greek letter of LaTeX, and the text after it.
pub(crate) fn latex_letter(text: &str) -> Option<(char, &str)> {
    let (name, rest) = command(text)?;
    Some((greek(name)?, rest))
}

/// A leading Greek letter of Mathematica, and the text after it.
pub(crate) fn mathematica_letter(text: &str) -> Option<(char, &str)> {
    let (name, rest) = named_character(text)?;
    let letter = match name.strip_prefix("Capital") {
        Some(capital) => greek(capital),
        None => greek(&name.replace("Curly", "var").to_lowercase()),
    };
    Some((letter?, rest))
}

/// The text after a leading piece of layout, which has no bearing on the formula's value.
pub(crate) fn after_layout(text: &str) -> Option<&str> {
    let invisible = ["\\left.", "\\right.", INPUT_FORM];
    (invisible.iter().find_map(|mark| text.strip_prefix(mark)))
        .or_else(|| command(text).filter(|(name, _)| LAYOUT.contains(name)).map(|(_, rest)| rest))
        .or_else(|| after_environment(text, "\\begin{"))
}

/// The text after a leading mark that may open a formula, such as `$`, or a prompt such as `In[1]:=`.
pub(crate) fn after_opening(text: &str) -> Option<&str> {
    if let Some(number) = text.strip_prefix("In[") {
        return number.trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix("]:=");
    }
    let rest = ["$", ">", "\\(", "\\["].iter().find_map(|mark| text.strip_prefix(mark));
    rest.filter(|_| named_character(text).is_none())
}

/// The text after a leading mark that closes a formula.
pub(crate) fn after_closing(text: &str) -> Option<&str> {
    (["$", "\\)", "\\]"].iter().find_map(|mark| text.strip_prefix(mark)))
        .or_else(|| after_environment(text, "\\end{"))
}

fn after_environment<'a>(text: &'a str, opening: &str) -> Option<&'a str> {
    let (name, rest) = text.strip_prefix(opening)?.split_once('}')?;
    DISPLAYS.contains(&name.trim_end_matches('*')).then_some(rest)
}

/// The text after a leading `(* … *)`, or `None` if that is not closed. Such comments nest.
pub(crate) fn after_block_comment(mut text: &str) -> Option<&str> {
    let mut depth = 0usize;
    loop {
        if let Some(rest) = text.strip_prefix("(*") {
            (text, depth) = (rest, depth + 1);
        } else if let Some(rest) = text.strip_prefix("*)") {
            (text, depth) = (rest, depth - 1);
        } else {
            text = &text[text.chars().next()?.len_utf8()..];
        }
        if depth == 0 {
            return Some(text);
        }
    }
}
