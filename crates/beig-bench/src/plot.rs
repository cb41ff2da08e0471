//! The figures, as SVG.

use std::path::Path;

use plotters::coord::Shift;
use plotters::prelude::*;

const FONT: (&str, u32) = ("sans-serif", 17);
const BLUE: RGBColor = RGBColor(0, 114, 178);
const ORANGE: RGBColor = RGBColor(213, 94, 0);
const GRID: RGBColor = RGBColor(225, 225, 225);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// One method's residual and eigenvalue at each iteration.
pub struct History {
    pub method: &'static str,
    pub residuals: Vec<f64>,
    pub values: Vec<f64>,
}

pub fn convergence(path: &Path, title: &str, histories: &[History; 2]) -> anyhow::Result<()> {
    let root = SVGBackend::new(path, (960, 400)).into_drawing_area();
    root.fill(&WHITE)?;
    let (left, right) = root.titled(title, FONT)?.split_horizontally(480);
    let logarithms =
        |history: &History| history.residuals.iter().map(|residual| residual.log10()).collect();
    lines(&left, "log₁₀ Res", histories, logarithms, SeriesLabelPosition::UpperRight)?;
    lines(
        &right,
        "eigenvalue estimate",
        histories,
        |history| history.values.clone(),
        SeriesLabelPosition::LowerRight,
    )?;
    Ok(root.present()?)
}

fn lines(
    area: &Area<'_>,
    label: &str,
    histories: &[History; 2],
    series: impl Fn(&History) -> Vec<f64>,
    legend: SeriesLabelPosition,
) -> anyhow::Result<()> {
    let all: Vec<f64> = histories.iter().flat_map(&series).collect();
    let (low, high) =
        all.iter().fold((f64::MAX, f64::MIN), |(low, high), &y| (low.min(y), high.max(y)));
    let (margin, steps) =
        (0.05 * (high - low), histories[0].values.len().max(histories[1].values.len()));
    let mut chart = ChartBuilder::on(area)
        .margin(14)
        .x_label_area_size(45)
        .y_label_area_size(75)
        .build_cartesian_2d(0..steps, low - margin..high + margin)?;
    let tick = |y: &f64| if y.abs() < 1e4 { format!("{y}") } else { format!("{y:e}") };
    let mut mesh = chart.configure_mesh();
    mesh.light_line_style(TRANSPARENT)
        .max_light_lines(1)
        .bold_line_style(GRID)
        .label_style(FONT)
        .y_labels(7)
        .x_labels(8)
        .y_label_formatter(&tick);
    mesh.x_desc("iteration").y_desc(label).draw()?;
    for (history, colour) in histories.iter().zip([BLUE, ORANGE]) {
        let style = colour.stroke_width(2);
        let line =
            LineSeries::new(series(history).into_iter().enumerate(), style.filled()).point_size(2);
        chart
            .draw_series(line)?
            .label(history.method)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    Ok(chart
        .configure_series_labels()
        .position(legend)
        .label_font(FONT)
        .background_style(WHITE)
        .draw()?)
}

/// Seconds for the peer and for us, at one size.
pub struct Race {
    pub shape: (usize, usize),
    pub peer: f64,
    pub ours: f64,
}

/// Plots each race as a pair of dots, since bars would mislead on a logarithmic axis.
pub fn races(path: &Path, races: &[Race]) -> anyhow::Result<()> {
    let root = SVGBackend::new(path, (860, 400)).into_drawing_area();
    root.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&root)
        .caption("Time for 100 starts, each to Res ≤ 1e-8, on random tensors", FONT)
        .margin(16)
        .x_label_area_size(45)
        .y_label_area_size(95)
        .build_cartesian_2d((5e-4..2e1).log_scale(), -1..races.len() as i32)?;
    let race_at = |y: i32| races.iter().rev().nth(usize::try_from(y).ok()?);
    let shape = |y: &i32| {
        race_at(*y).map_or(String::new(), |race| format!("({},{})", race.shape.0, race.shape.1))
    };
    let seconds = |x: &f64| crate::report::significant(*x, 1);
    let mut mesh = chart.configure_mesh();
    mesh.light_line_style(TRANSPARENT)
        .max_light_lines(1)
        .bold_line_style(GRID)
        .disable_y_mesh()
        .label_style(FONT)
        .y_labels(races.len() + 2);
    mesh.x_label_formatter(&seconds)
        .y_label_formatter(&shape)
        .x_desc("seconds")
        .y_desc("(order, dimension)")
        .draw()?;
    let placed = || races.iter().rev().zip(0..);
    chart.draw_series(
        placed()
            .map(|(race, y)| PathElement::new([(race.ours, y), (race.peer, y)], BLACK.mix(0.4))),
    )?;
    chart.draw_series(placed().map(|(race, y)| {
        let ratio = Text::new(format!("{:.0}×", race.peer / race.ours), (-14, -17), FONT);
        EmptyElement::at(((race.ours * race.peer).sqrt(), y)) + ratio
    }))?;
    for (name, colour, ours) in [("beig", BLUE, true), ("batched NumPy", ORANGE, false)] {
        let dot = |(race, y): (&Race, i32)| {
            Circle::new((if ours { race.ours } else { race.peer }, y), 6, colour.filled())
        };
        chart
            .draw_series(placed().map(dot))?
            .label(name)
            .legend(move |(x, y)| Circle::new((x + 10, y), 6, colour.filled()));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .label_font(FONT)
        .background_style(WHITE)
        .draw()?;
    Ok(root.present()?)
}
