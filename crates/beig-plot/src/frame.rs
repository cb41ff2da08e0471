//! What the figures share: the canvas, the axes and the legend.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

const FONT: (&str, u32) = ("sans-serif", 17);
const GRID: RGBColor = RGBColor(225, 225, 225);
/// Blue, vermilion, green and purple, which colour-blind readers can tell apart.
pub(crate) const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];

pub(crate) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(crate) type Chart<'a, 'b> =
    ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// A figure could not be drawn.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the figure could not be drawn: {0}")]
pub struct Error(String);

pub(crate) fn failed(cause: impl ToString) -> Error {
    Error(cause.to_string())
}

/// XML has no way to write most control characters. Plotters escapes the rest of a text.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

/// The SVG of what `draw` puts below this title.
pub(crate) fn figure(
    title: &str,
    size: (u32, u32),
    draw: impl FnOnce(&Area<'_>) -> Result<(), Error>,
) -> Result<String, Error> {
    let mut svg = String::new();
    {
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE).map_err(failed)?;
        draw(&root.titled(&printable(title), FONT).map_err(failed)?)?;
        root.present().map_err(failed)?;
    }
    Ok(svg)
}

/// One axis of a chart. Plotters sees it in a unit that is a power of ten, since its search for ticks
/// does not end on a range that is huge, tiny or nearly empty.
pub(crate) struct Axis {
    name: String,
    range: Range<f64>,
    unit: f64,
    is_whole: bool,
}

impl Axis {
    /// The axis that holds these numbers, with a margin. Those that are not finite are ignored.
    pub fn around(name: &str, numbers: impl Iterator<Item = f64>) -> Self {
        /// Ticks are readable without a unit between these powers of ten.
        const PLAIN: Range<f64> = -2.0..5.0;
        /// A narrower range, for the size of its numbers, would need ticks of too many digits.
        const NARROWEST: f64 = 1e-3;
        const MARGIN: f64 = 0.05;
        let finite = numbers.filter(|number| number.is_finite());
        let ends = finite.map(|y| (y, y)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = ends.unwrap_or_default();
        let size = Some(low.abs().max(high.abs())).filter(|size| *size > 1e-300).unwrap_or(1.0);
        let power = Some(size.log10().floor()).filter(|power| !PLAIN.contains(power));
        let unit = 10_f64.powf(power.unwrap_or(0.0));
        let margin = (MARGIN * (high / unit - low / unit)).max(NARROWEST * size / unit);
        let name = power.map_or(name.into(), |power| format!("{name}, in units of 1e{power}"));
        Self { name, range: low / unit - margin..high / unit + margin, unit, is_whole: false }
    }

    /// The axis from 0 to this count, with ticks at whole numbers.
    pub fn counting(name: &str, count: usize) -> Self {
        Self { name: name.into(), range: 0.0..count.max(1) as f64, unit: 1.0, is_whole: true }
    }

    /// Where a number lies on the chart.
    pub fn place(&self, number: f64) -> f64 {
        number / self.unit
    }

    fn tick(&self, place: f64) -> String {
        // Rounding removes the error that plotters gathers as it adds up its steps.
        let rounded = (place * 1e9).round() / 1e9 + 0.0;
        if self.is_whole && rounded.fract() != 0.0 { String::new() } else { rounded.to_string() }
    }
}

/// An empty chart with these axes.
pub(crate) fn chart<'a, 'b>(
    area: &'a Area<'b>,
    x: &Axis,
    y: &Axis,
) -> Result<Chart<'a, 'b>, Error> {
    let mut chart = ChartBuilder::on(area)
        .margin(18)
        .x_label_area_size(45)
        .y_label_area_size(80)
        .build_cartesian_2d(x.range.clone(), y.range.clone())
        .map_err(failed)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .max_light_lines(1)
        .bold_line_style(GRID)
        .label_style(FONT)
        .x_labels(7)
        .y_labels(7)
        .x_label_formatter(&|&place| x.tick(place))
        .y_label_formatter(&|&place| y.tick(place))
        .x_desc(printable(&x.name))
        .y_desc(printable(&y.name))
        .draw()
        .map_err(failed)?;
    Ok(chart)
}

pub(crate) fn legend<'a, 'b: 'a>(
    chart: &mut Chart<'a, 'b>,
    position: SeriesLabelPosition,
) -> Result<(), Error> {
    let mut labels = chart.configure_series_labels();
    labels
        .position(position)
        .label_font(FONT)
        .background_style(WHITE.mix(0.8))
        .draw()
        .map_err(failed)
}
