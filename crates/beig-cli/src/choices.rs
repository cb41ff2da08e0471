//! The libraries' enums and defaults as values of flags, with their help.

use std::str::FromStr;

use beig_core::{KindName, Method, Precision, Which};
use beig_gen::Family;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use symtensor_io::Content;

fn parser<T>(all: &[T], describe: fn(T) -> PossibleValue) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: std::error::Error + Send + Sync + 'static> + Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(all.iter().copied().map(describe)).try_map(|name| name.parse::<T>())
}

pub fn which() -> impl TypedValueParser<Value = Which> {
    parser(Which::ALL, |which| PossibleValue::new(which.name()))
}

pub fn kind() -> impl TypedValueParser<Value = KindName> {
    parser(KindName::ALL, |kind| {
        PossibleValue::new(kind.name()).help(match kind {
            KindName::Z => "Z-eigenpairs, on the unit sphere",
            KindName::H => "H-eigenpairs, with Σ x_i^m = 1; for even order, or in `extreme` a nonnegative tensor",
            KindName::D => "D-eigenpairs, with x'Dx = 1; give D in --b",
            KindName::B => {
                "B-eigenpairs for a positive definite tensor of even order; give it in --b"
            }
            _ => "",
        })
    })
}

pub fn precision() -> impl TypedValueParser<Value = Precision> {
    parser(Precision::ALL, |precision| {
        PossibleValue::new(precision.name()).help(match precision {
            Precision::Mixed => "f32 and a local model, wherever they serve",
            Precision::Double => "f64 throughout",
            _ => "",
        })
    })
}

pub fn method() -> impl TypedValueParser<Value = Method> {
    parser(Method::ALL, |method| {
        PossibleValue::new(method.name()).help(match method {
            Method::Auto => "The one measured to be fastest",
            Method::Fcg => "The feasible conjugate gradient method of Xu, Li and Li",
            Method::Geap => {
                "The adaptive shifted power method; for Z, or A and B of the same even order"
            }
            Method::Sshopm => "The power method with a fixed shift; for Z",
            Method::TrustRegion => "Newton's method in a trust region, which moves off saddles",
            Method::Hybrid => "Cheap gradient steps, then the trust region",
            _ => "",
        })
    })
}

pub fn family() -> impl TypedValueParser<Value = Family> {
    parser(Family::ALL, |family| {
        PossibleValue::new(family.name()).aliases(family.aliases()).help(family.description())
    })
}

pub fn content() -> impl TypedValueParser<Value = Content> {
    const CHOICES: [(Content, &str); 4] = [
        (Content::Tensor, "As A, or the B of --kind b"),
        (Content::Matrix, "As the D of --kind d"),
        (Content::Edges, "As `beig hypergraph` does"),
        (Content::Stack, "As `beig stack` does"),
    ];
    let values = CHOICES.map(|(content, help)| PossibleValue::new(content.name()).help(help));
    PossibleValuesParser::new(values).try_map(|name| {
        let mut contents = CHOICES.into_iter().map(|(content, _)| content);
        contents.find(|content| content.name() == name).ok_or("this is not one of the choices")
    })
}

/// Formats a default value as `1e-8`. The text is leaked, because clap needs a `&'static str`.
pub fn scientific(number: f64) -> &'static str {
    format!("{number:e}").leak()
}

pub fn svg_file(text: &str) -> Result<std::path::PathBuf, &'static str> {
    let is_svg = text.to_ascii_lowercase().ends_with(".svg");
    is_svg.then(|| text.into()).ok_or("figures are drawn as SVG, so the name must end in .svg")
}
