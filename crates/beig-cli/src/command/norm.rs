//! `beig norm`: the spectral norm and the best rank-one fit of any array.

use std::io::{self, Write};

use beig_norm::{Array, Complex64, Factors, Norm, Options, norm_observed};
use symtensor_io::{ReadOptions, read_array};

use crate::args;
use crate::failure::Failure;
use crate::input::{headline, remark_on, with};
use crate::output::{self, Report, RunFacts, WithVerdict};
use crate::progress::Watch;
use crate::stderr::warn_beyond_verdict;

/// A complex factor is shown up to this many components.
const SHOWN_COMPONENTS: usize = 4;

pub fn run(args: &args::Norm) -> Result<(), Failure> {
    let options = Options::new().complex(args.complex).seed(args.common.seed);
    let options =
        with(with(options, args.seconds, Options::seconds), args.common.threads, Options::threads);
    let reading = with(ReadOptions::new(), args.shape.clone(), ReadOptions::shape);
    let loaded = read_array(&args.file, &args.text.apply(args.reading.apply(reading)))?;
    let (read, mut remarks) = (&loaded.value, remark_on(&args.file, &loaded.notes));
    let array = match read.is_complex {
        true => Array::interleaved(&read.shape, &read.values)?,
        false => Array::real(&read.shape, &read.values)?,
    };
    let sides: Vec<String> = read.shape.iter().map(usize::to_string).collect();
    let content = format!(
        "a {} array of {}",
        if read.is_complex { "complex" } else { "real" },
        sides.join("×")
    );
    let headline = headline(&args.file, &content, &remarks);

    let watch = Watch::new(100, "%");
    let result = norm_observed(&array, &options, &|progress| watch.follow(progress))?;
    remarks.notes.extend(result.notes());
    let facts = RunFacts::new(&remarks, args.common.seed, watch.finish());

    let (verdict, warnings) = (remarks.qualify(&result), result.warnings());
    let report =
        Report::new(WithVerdict { result: result.report(), verdict }, &remarks, &warnings, facts);
    let printed = output::report(args.common.json, &report, |out| {
        writeln!(out, "{headline}")?;
        write_text(out, &result, &report.result.verdict, report.facts.solve_seconds)
    });
    warn_beyond_verdict(&result, args.common.json);
    printed
}

fn write_text(out: &mut dyn Write, result: &Norm, verdict: &str, seconds: f64) -> io::Result<()> {
    writeln!(
        out,
        "The best rank-one fit found, in {seconds:.4} s, is {} times the outer product of",
        result.value_text()
    )?;
    let factors: Vec<String> = match &result.factors {
        Factors::Real(factors) => factors.iter().map(|factor| output::vector(factor)).collect(),
        Factors::Complex(factors) => factors.iter().map(|factor| complex_vector(factor)).collect(),
    };
    let rows = (1_usize..).zip(factors).map(|(axis, factor)| [axis.to_string(), factor]);
    output::table(out, ["axis", "factor"], rows)?;
    writeln!(out, "{verdict}")?;
    output::offer_seconds(out, result.obstacle)
}

fn complex_vector(x: &[Complex64]) -> String {
    // A part that rounds to zero is shown without a minus.
    let part = |part: f64| (part * 1e4).round() / 1e4 + 0.0;
    let shown =
        x.iter().take(SHOWN_COMPONENTS).map(|z| format!("{:7.4}{:+.4}i", part(z.re), part(z.im)));
    let more = (x.len() > SHOWN_COMPONENTS).then(|| "…".into());
    format!("[{}]", shown.chain(more).collect::<Vec<_>>().join(" "))
}
