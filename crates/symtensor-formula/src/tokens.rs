//! Splits a formula into numbers, names and operators, whatever notation they are in.

use std::collections::HashMap;

use crate::error::{Error, ErrorKind, quote};
use crate::source::Source;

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
    /// An axis of the tensor. The scanner gives only `Name`; resolving the names gives this,
    /// `Pi` and `Sqrt`.
    Variable(u32),
    Pi,
    Sqrt,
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
    Semicolon,
    Equals,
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

fn digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// The length of an exponent such as `e-3` at the start of the text, or 0.
fn exponent_len(text: &str, letters: [char; 2]) -> usize {
    let Some(signed) = text.strip_prefix(letters) else { return 0 };
    let rest = signed.strip_prefix(|c| c == '+' || MINUS.contains(&c)).unwrap_or(signed);
    match digits(rest) {
        0 => 0,
        count => text.len() - rest.len() + count,
    }
}

/// The tokens, and the distinct names in them.
pub(crate) fn scan(source: Source<'_>) -> Result<(Vec<Token>, Vec<String>), Error> {
    let mut scanner = Scanner { source, at: 0, names: Vec::new(), known: HashMap::new() };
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

    /// Skips blanks and comments, and returns whether the next token starts a new line. A line that
    /// ends in `...` or a backslash continues on the next.
    fn skip_blanks(&mut self, mut new_line: bool) -> Result<bool, Error> {
        let mut continued = false;
        while let Some(c) = self.rest().chars().next() {
            let rest = self.rest();
            let line = || rest.split(['\n', '\r']).next().unwrap_or(rest);
            if c.is_whitespace() || matches!(c, '"' | '\u{feff}' | '\u{200b}' | '\u{1a}') {
                new_line |= matches!(c, '\n' | '\r');
                self.at += c.len_utf8();
            } else if matches!(c, '#' | '%') || rest.starts_with("//") {
                if !new_line {
                    self.check_comment(line())?;
                }
                self.at += line().len();
            } else if let Some(after) = rest.strip_prefix("...").or(rest.strip_prefix('\\'))
                && without_comment(&after[..line().len() - (rest.len() - after.len())])
                    .trim()
                    .is_empty()
            {
                continued = true;
                self.at += line().len();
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
        let pairs = [
            ("**", Kind::Caret),
            (".^", Kind::Caret),
            (".*", Kind::Times),
            ("./", Kind::Over),
            (":=", Kind::Equals),
        ];
        if let Some((_, kind)) = pairs.into_iter().find(|(pair, _)| self.eat(pair)) {
            return Ok(kind);
        }
        let kind = match first {
            '0'..='9' => return self.number(),
            '.' if digits(&self.rest()[1..]) > 0 => return self.number(),
            c if SUPERSCRIPTS.contains(&c) || c == '⁻' => return self.superscript(),
            c if c.is_alphabetic() || c == '_' => return self.name(),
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
            ';' => Kind::Semicolon,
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
        if has_point && exponent_len(self.rest(), ['d', 'D']) > 0 {
            let message = "`d` may be Fortran's exponent or a variable; write `e` or `*d`";
            return Err(self.source.malformed(self.at, message));
        }
        self.at += exponent_len(self.rest(), ['e', 'E']);
        let text = &self.source.0[start..self.at];
        match text.replace(MINUS, "-").parse::<f64>() {
            Ok(value) if value.is_finite() && (value != 0.0 || is_zero) => Ok(Kind::Number(value)),
            _ => {
                let message = format!("{} is out of the range of a float", quote(text));
                Err(self.source.error(ErrorKind::NotFinite, start, message))
            }
        }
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

    fn name(&mut self) -> Result<Kind, Error> {
        let (start, mut name) = (self.at, String::new());
        for c in self.rest().chars() {
            match c {
                '₀'..='₉' => name.push(char::from(b'0' + (c as u32 - '₀' as u32) as u8)),
                c if c.is_alphabetic() || c.is_ascii_digit() || c == '_' => name.push(c),
                _ => break,
            }
            self.at += c.len_utf8();
        }
        if name.ends_with('_') {
            name.extend(self.index('{', '}'));
        } else if name.ends_with(char::is_alphabetic) && !name.to_lowercase().ends_with("sqrt") {
            if let Some(index) = self.index('[', ']') {
                name = format!("{name}[{index}]");
            } else if let Some(index) = self.index('(', ')') {
                name = format!("{name}({index})");
            }
        }
        if name.chars().count() > MAX_NAME_CHARS {
            let message = format!("a name is limited to {MAX_NAME_CHARS} characters");
            return Err(self.source.error(ErrorKind::TooLarge, start, message));
        }
        Ok(Kind::Name(*self.known.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() - 1
        })))
    }

    /// Takes a whole number in these brackets, if one comes next.
    fn index(&mut self, open: char, close: char) -> Option<&'a str> {
        let inside = self.rest().strip_prefix(open)?.trim_start_matches(' ');
        let (index, after) = inside.split_at(digits(inside));
        let after =
            after.trim_start_matches(' ').strip_prefix(close).filter(|_| !index.is_empty())?;
        self.at = self.source.0.len() - after.len();
        Some(index)
    }
}
