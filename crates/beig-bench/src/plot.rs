//! The figure of our times beside a peer's, as SVG.

use std::path::Path;

use plotters::prelude::*;

const FONT: (&str, u32) = ("sans-serif", 17);
const BLUE: RGBColor = RGBColor(0, 114, 178);
const ORANGE: RGBColor = RGBColor(213, 94, 0);
const GRID: RGBColor = RGBColor(225, 225, 225);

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
