//! Histograms of standardized samples, beside the normal density.

use plotters::prelude::*;

use crate::frame::{Area, Axis, COLOURS, Error, chart, failed, figure, legend};

const ROW_HEIGHT: u32 = 360;
/// The bins are as many as the root of the number of samples, within this range.
const BINS: [f64; 2] = [10.0, 80.0];
/// The axis reaches at least this many standard deviations to each side.
const REACH: f64 = 3.5;
const CURVE_POINTS: u32 = 400;

struct Bins {
    low: f64,
    width: f64,
    /// The density in each bin.
    heights: Vec<f64>,
    /// The density of a bin with one sample.
    least: f64,
}

impl Bins {
    fn new(samples: &[f64]) -> Self {
        let finite = || samples.iter().copied().filter(|sample| sample.is_finite());
        let (low, high) = (finite().fold(-REACH, f64::min), finite().fold(REACH, f64::max));
        let count = finite().count().max(1) as f64;
        let bins = count.sqrt().clamp(BINS[0], BINS[1]).round();
        let (width, mut heights) = (high / bins - low / bins, vec![0.0; bins as usize]);
        let least = (count * width).recip();
        finite().for_each(|sample| {
            heights[(sample / width - low / width).min(bins - 1.0) as usize] += least
        });
        Self { low, width, heights, least }
    }

    fn edge(&self, bin: f64) -> f64 {
        self.low + bin * self.width
    }
}

/// Draws a row for each set of samples, which should have mean 0 and variance 1: its histogram beside the
/// normal density, and the same on a logarithmic scale, which shows the tails. NaN is left out.
///
/// # Errors
/// If the drawing library fails.
pub fn histograms(title: &str, sets: &[(String, Vec<f64>)]) -> Result<String, Error> {
    figure(title, (960, 40 + ROW_HEIGHT * sets.len() as u32), |area| {
        for ((name, samples), row) in sets.iter().zip(area.split_evenly((sets.len().max(1), 1))) {
            let (bins, (left, right)) = (Bins::new(samples), row.split_horizontally(480));
            panel(&left, [name, "density"], &bins, 0.0, |density| density)?;
            panel(&right, [name, "log₁₀ density"], &bins, bins.least / 2.0, f64::log10)?;
        }
        Ok(())
    })
}

/// Densities below `floor` are not drawn, and `scale` gives the height of the others.
fn panel(
    area: &Area<'_>,
    names: [&str; 2],
    bins: &Bins,
    floor: f64,
    scale: fn(f64) -> f64,
) -> Result<(), Error> {
    let normal = |z: f64| (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt();
    let x = Axis::around(
        names[0],
        [0, bins.heights.len()].map(|bin| bins.edge(bin as f64)).into_iter(),
    );
    // The room above the peak is for the legend.
    let top = 1.25 * bins.heights.iter().copied().fold(normal(0.0), f64::max);
    let y = Axis::around(names[1], [floor, top].map(scale).into_iter());
    let (mut chart, place) =
        (chart(area, &x, &y)?, |z, density| (x.place(z), y.place(scale(density))));

    let (fill, line) = (COLOURS[0].mix(0.6).filled(), COLOURS[1].stroke_width(2));
    let filled = (0..).map(f64::from).zip(&bins.heights).filter(|(_, height)| **height > floor);
    let bars = filled.map(|(bin, &height)| {
        Rectangle::new([place(bins.edge(bin), floor), place(bins.edge(bin + 1.0), height)], fill)
    });
    let bars = chart.draw_series(bars).map_err(failed)?;
    bars.label("samples").legend(move |(x, y)| Rectangle::new([(x, y - 5), (x + 20, y + 5)], fill));
    let points = (0..=CURVE_POINTS)
        .map(|at| bins.edge(bins.heights.len() as f64 * f64::from(at) / f64::from(CURVE_POINTS)));
    let curve = points.filter(|&z| normal(z) >= floor).map(|z| place(z, normal(z)));
    let curve = chart.draw_series(LineSeries::new(curve, line)).map_err(failed)?;
    curve.label("normal").legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], line));
    legend(&mut chart, SeriesLabelPosition::UpperRight)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bins_are_a_density_of_the_finite_samples() {
        let bins = Bins::new(&[-3.4, 0.1, 0.2, 6.5, f64::NAN]);
        let shares: Vec<f64> = bins.heights.iter().map(|height| height * bins.width).collect();
        assert_eq!(shares, [0.25, 0.0, 0.0, 0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.25]);
    }

    #[test]
    fn any_samples_are_drawn_and_text_stays_text() {
        for samples in [vec![], vec![f64::NAN], vec![-1.0, 1.0], vec![0.0, 1e300]] {
            let svg = histograms("<a>", &[("b&c".into(), samples)]).unwrap();
            assert!(svg.contains("&lt;a&gt;") && svg.contains("b&amp;c") && !svg.contains("NaN"));
        }
    }
}
