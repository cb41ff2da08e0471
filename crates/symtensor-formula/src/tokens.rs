//! Splits a formula into numbers, names and operators, whatever notation they are in.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::error::{Error, ErrorKind, quote};
use crate::markup::INPUT_FORM;
use crate::source::Source;
use crate::{identifier, markup};

/// Splitting a name into factors takes time that grows with the square of its length.
const MAX_NAME_CHARS: usize = 64;
const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const TIMES: [char; 6] = ['*', '·', '⋅', '∙', '×', '∗'];
const MINUS: [char; 5] = ['-', '\u{2212}', '\u{2013}', '\u{2010}', '\u{2011}'];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    /// A position in the list of names as written.
    Name(usize),
    /// An axis of the tensor. The scanner gives only `Name`; resolving the names gives this
    /// and `Pi`.
    Variable(u32),
    Pi,
    Sqrt,
    /// LaTeX's `\sqrt` before a degree in square brackets.
    Root,
    /// LaTeX's `\frac`.
    Fraction,
    Plus,
    Minus,
    Times,
    Over,
    Caret,
    Superscript(f64),
    /// An opening bracket. The character is the closing bracket that must match it.
    Open(char),
    Close(char),
    Comma,
    /// A mark that ends the formula, such as `;` or `$`.
    End,
    Equals,
    /// The `->` between a function's arguments and its value.
    Arrow,
    /// The `@` of a MATLAB function handle.
    Handle,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    pub starts_line: bool,
}

impl Token {
    pub fn text(self, source: Source<'_>) -> &str {
        &source.0[self.start..self.end]
    }
}

/// Whether a character marks a power or a product, as `^`, `²`, `*` and `·` do. A program can use
/// this to tell a formula from other text.
pub fn is_power_or_product(c: char) -> bool {
    c == '^' || TIMES.contains(&c) || SUPERSCRIPTS.contains(&c)
}

/// A line of a formula up to its comment, which starts at `#`, `%` or `//`.
pub fn without_comment(line: &str) -> &str {
    let line = line.split(['#', '%']).next().unwrap_or(line);
    line.split("//").next().unwrap_or(line)
}

/// Whether only blanks and a comment are left of the line.
fn ends_line(rest: &str) -> bool {
    let rest = rest.trim_start_matches(|c: char| c.is_whitespace() && !matches!(c, '\n' | '\r'));
    rest.is_empty() || rest.starts_with(['\n', '\r', '#', '%']) || rest.starts_with("//")
}

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The length of an exponent such as `e-3` at the start of the text, or 0.
fn exponent_len(text: &str, marks: &[&str]) -> usize {
    let Some(signed) = marks.iter().find_map(|mark| text.strip_prefix(mark)) else { return 0 };
    let rest = signed.strip_prefix(|c| c == '+' || MINUS.contains(&c)).unwrap_or(signed);
    match digits(rest) {
        0 => 0,
        count => text.len() - rest.len() + count,
    }
}

/// A number without Mathematica's precision mark, and with `e` for its `*^`.
pub(crate) fn plain_number(text: &str) -> Cow<'_, str> {
    let Some(end) = text.find(['`', '*']) else { return text.into() };
    let exponent = text.split_once("*^").map_or("0", |(_, exponent)| exponent);
    format!("{}e{exponent}", &text[..end]).into()
}

/// The tokens, and the distinct names in them.
pub(crate) fn scan(source: Source<'_>) -> Result<(Vec<Token>, Vec<String>), Error> {
    let is_aligned = source.0.contains("\\\\") || source.0.contains("\\begin{");
    let mut scanner =
        Scanner { source, at: 0, is_aligned, names: Vec::new(), known: HashMap::new() };
    let mut tokens = Vec::new();
    loop {
        let starts_line = scanner.skip_blanks(tokens.is_empty())?;
        let start = scanner.at;
        let Some(first) = scanner.rest().chars().next() else {
            return Ok((tokens, scanner.names));
        };
        let kind = scanner.token(first)?;
        tokens.push(Token { kind, start, end: scanner.at, starts_line });
    }
}

struct Scanner<'a> {
    source: Source<'a>,
    at: usize,
    /// The text has the lines of a LaTeX display, in which `&` only aligns them.
    is_aligned: bool,
    names: Vec<String>,
    known: HashMap<String, usize>,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.source.0[self.at..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn skip_to(&mut self, rest: &str) {
        self.at = self.source.0.len() - rest.len();
    }

    /// Skips blanks, layout and comments, and returns whether the next token starts a new line. A line that
    /// ends in `...` or a backslash continues on the next.
    fn skip_blanks(&mut self, is_first: bool) -> Result<bool, Error> {
        let (mut new_line, mut continued) = (is_first, false);
        while let Some(c) = self.rest().chars().next() {
            let rest = self.rest();
            let line = || rest.split(['\n', '\r']).next().unwrap_or(rest);
            if c.is_whitespace() || matches!(c, '"' | '\u{feff}' | '\u{200b}' | '\u{1a}') {
                new_line |= matches!(c, '\n' | '\r');
                self.at += c.len_utf8();
            } else if c.is_alphanumeric() && !is_first {
                break;
            } else if self.eat("\\\\") {
                new_line = true;
            } else if c == '&' && self.is_aligned {
                self.at += 1;
            } else if rest.starts_with("(*") {
                let unclosed = || self.source.malformed(self.at, "this comment is not closed");
                self.skip_to(markup::after_block_comment(rest).ok_or_else(unclosed)?);
            } else if let Some(after) = markup::after_opening(rest).filter(|_| is_first) {
                self.skip_to(after);
            } else if matches!(c, '#' | '%')
                || rest.starts_with("//") && !rest.starts_with(INPUT_FORM)
            {
                if !new_line {
                    self.check_comment(line())?;
                }
                self.at += line().len();
            } else if rest.strip_prefix("...").or(rest.strip_prefix('\\')).is_some_and(ends_line) {
                continued = true;
                self.at += line().len();
            } else if let Some(after) = markup::after_layout(rest) {
                self.skip_to(after);
            } else {
                break;
            }
        }
        Ok(new_line && !continued)
    }

    /// Refuses a comment at the end of a line if it may be arithmetic, as in `x//3` or `5%`.
    fn check_comment(&self, comment: &str) -> Result<(), Error> {
        let is_digit = |c: char| c.is_ascii_digit();
        let message = match comment.strip_prefix("//") {
            Some(after) if after.trim_start().starts_with(|c| is_digit(c) || c == '(') => {
                "`//` may be a division or a comment; write `/` or `#`"
            }
            None if comment.starts_with('%') && self.source.0[..self.at].ends_with(is_digit) => {
                "`%` may be a percentage or a comment; put a blank before a comment"
            }
            _ => return Ok(()),
        };
        Err(self.source.malformed(self.at, message))
    }

    fn token(&mut self, first: char) -> Result<Kind, Error> {
        if let Some((name, rest)) = identifier::read(self.rest()) {
            return self.name(name, rest);
        } else if let Some(rest) = markup::after_closing(self.rest()) {
            self.skip_to(rest);
            return Ok(Kind::End);
        }
        let pairs = [
            ("**", Kind::Caret),
            (".^", Kind::Caret),
            (".*", Kind::Times),
            ("./", Kind::Over),
            (":=", Kind::Equals),
            ("->", Kind::Arrow),
            ("|->", Kind::Arrow),
        ];
        if let Some((_, kind)) = pairs.into_iter().find(|(pair, _)| self.eat(pair)) {
            return Ok(kind);
        }
        let kind = match first {
            '0'..='9' => return self.number(),
            '.' if digits(&self.rest()[1..]) > 0 => return self.number(),
            c if SUPERSCRIPTS.contains(&c) || c == '⁻' => return self.superscript(),
            '\\' => return self.command(),
            c if TIMES.contains(&c) => Kind::Times,
            c if MINUS.contains(&c) => Kind::Minus,
            '+' => Kind::Plus,
            '/' | '÷' | '⁄' | '∕' => Kind::Over,
            '^' => Kind::Caret,
            '(' => Kind::Open(')'),
            '[' => Kind::Open(']'),
            '{' => Kind::Open('}'),
            ')' | ']' | '}' => Kind::Close(first),
            ',' => Kind::Comma,
            ';' => Kind::End,
            ':' | '.' if ends_line(&self.rest()[1..]) => Kind::End,
            '→' | '↦' => Kind::Arrow,
            '√' => Kind::Sqrt,
            '=' => Kind::Equals,
            '@' => Kind::Handle,
            _ => {
                let message = format!("{first:?} has no meaning in a formula");
                return Err(self.source.malformed(self.at, message));
            }
        };
        self.at += first.len_utf8();
        Ok(kind)
    }

    fn number(&mut self) -> Result<Kind, Error> {
        let start = self.at;
        self.at += digits(self.rest());
        let has_point = !self.rest().starts_with("...") && self.eat(".");
        self.at += digits(self.rest());
        let is_zero = self.source.0[start..self.at].bytes().all(|b| matches!(b, b'0' | b'.'));
        if has_point && exponent_len(self.rest(), &["d", "D"]) > 0 {
            let message = "`d` may be Fortran's exponent or a variable; write `e` or `*d`";
            return Err(self.source.malformed(self.at, message));
        }
        let marks: &[&str] = if self.skip_precision() { &["*^"] } else { &["e", "E", "*^"] };
        self.at += exponent_len(self.rest(), marks);
        let text = &self.source.0[start..self.at];
        match plain_number(text).replace(MINUS, "-").parse::<f64>() {
            Ok(value) if value.is_finite() && (value != 0.0 || is_zero) => Ok(Kind::Number(value)),
            _ => {
                let message = format!("{} is out of the range of a float", quote(text));
                Err(self.source.error(ErrorKind::NotFinite, start, message))
            }
        }
    }

    /// Skips the mark with which Mathematica gives a number's precision or accuracy, if one comes.
    fn skip_precision(&mut self) -> bool {
        let found = self.eat("``-") || self.eat("``") || self.eat("`");
        if found {
            self.skip_to(self.rest().trim_start_matches(|c: char| c.is_ascii_digit() || c == '.'));
        }
        found
    }

    fn superscript(&mut self) -> Result<Kind, Error> {
        let (start, sign) = (self.at, if self.eat("⁻") { -1.0 } else { 1.0 });
        let mut value = None;
        for c in self.rest().chars() {
            let Some(digit) = SUPERSCRIPTS.iter().position(|&other| other == c) else { break };
            value = Some(10.0 * value.unwrap_or(0.0) + digit as f64);
            self.at += c.len_utf8();
        }
        let value =
            value.ok_or_else(|| self.source.malformed(start, "the exponent has no digits"))?;
        if value >= (1u64 << f64::MANTISSA_DIGITS) as f64 {
            let message = "an exponent in superscript is limited to 2^53";
            return Err(self.source.error(ErrorKind::TooLarge, start, message));
        }
        Ok(Kind::Superscript(sign * value))
    }

    fn command(&mut self) -> Result<Kind, Error> {
        let text = self.rest();
        let (name, rest) =
            markup::named_character(text).or(markup::command(text)).unwrap_or(("", &text[1..]));
        let kind = match name {
            "frac" | "dfrac" | "tfrac" => Kind::Fraction,
            "sqrt" if rest.trim_start().starts_with('[') => Kind::Root,
            "sqrt" => Kind::Sqrt,
            "cdot" | "times" | "Times" => Kind::Times,
            "to" | "mapsto" | "rightarrow" | "Function" => Kind::Arrow,
            "{" => Kind::Open('}'),
            "}" => Kind::Close('}'),
            _ => {
                let message = format!(
                    "`{}` is not read; a formula may hold sums, products, whole powers, fractions, \
                     roots of numbers and Greek letters",
                    text[..text.len() - rest.len()]
                        .chars()
                        .take(MAX_NAME_CHARS)
                        .collect::<String>()
                );
                return Err(self.source.malformed(self.at, message));
            }
        };
        self.skip_to(rest);
        Ok(kind)
    }

    /// Takes the name that comes next. `rest` is the text after it.
    fn name(&mut self, name: String, rest: &str) -> Result<Kind, Error> {
        let follows_term = self.source.0[..self.at]
            .ends_with(|c: char| c.is_alphanumeric() || matches!(c, ')' | ']' | '}'));
        if name.chars().count() > MAX_NAME_CHARS {
            let message = format!("a name is limited to {MAX_NAME_CHARS} characters");
            return Err(self.source.error(ErrorKind::TooLarge, self.at, message));
        } else if name.starts_with('_') && follows_term
            || name.ends_with('_') && rest.starts_with(['{', '(', '[', '\\'])
        {
            let message =
                "a subscript must be letters or digits right after a name, as in `x_{1}^2`";
            return Err(self.source.malformed(self.at, message));
        }
        self.skip_to(rest);
        Ok(Kind::Name(*self.known.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        })))
    }
}
