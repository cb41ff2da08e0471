//! Residual and eigenvalue against iteration.

use plotters::prelude::*;

use crate::frame::{Area, Axis, COLOURS, Error, chart, failed, figure, legend, printable};

const UNLABELLED: RGBColor = RGBColor(175, 175, 175);
/// A curve of more iterates than this gets no dots, which would run together.
const MOST_DOTS: usize = 100;

/// One run: its eigenvalue estimate and its residual at each iterate.
#[derive(Debug, Clone, Copy, PartialEq)]
#[must_use]
pub struct Curve<'a> {
    value: &'a [f64],
    residual: &'a [f64],
    label: Option<&'a str>,
}

impl<'a> Curve<'a> {
    /// A curve that is drawn in grey, behind those that have labels.
    pub fn new(value: &'a [f64], residual: &'a [f64]) -> Self {
        Self { value, residual, label: None }
    }

    /// Gives the curve a colour, and this name in the legend.
    pub fn label(self, label: &'a str) -> Self {
        Self { label: Some(label), ..self }
    }
}

/// Draws the residual and the eigenvalue against the iteration, side by side, as in Figure 1 of Xu, Li
/// and Li. A residual below the rounding of `f64` is drawn at that level.
///
/// # Errors
/// If the drawing library fails.
pub fn convergence(title: &str, curves: &[Curve<'_>]) -> Result<String, Error> {
    figure(title, (960, 400), |area| {
        let (left, right) = area.split_horizontally(480);
        let logarithm = |residual: &f64| residual.clamp(f64::EPSILON / 2.0, f64::MAX).log10();
        let residuals: Vec<Vec<f64>> =
            curves.iter().map(|curve| curve.residual.iter().map(logarithm).collect()).collect();
        let values: Vec<Vec<f64>> = curves.iter().map(|curve| curve.value.to_vec()).collect();
        // The legend goes to the corner that the curves move away from.
        let falls = values.iter().all(|values| values.last() <= values.first());
        let corner =
            if falls { SeriesLabelPosition::UpperRight } else { SeriesLabelPosition::LowerRight };
        panel(&left, "log₁₀ residual", curves, &residuals, SeriesLabelPosition::UpperRight)?;
        panel(&right, "eigenvalue", curves, &values, corner)
    })
}

fn panel(
    area: &Area<'_>,
    name: &str,
    curves: &[Curve<'_>],
    heights: &[Vec<f64>],
    corner: SeriesLabelPosition,
) -> Result<(), Error> {
    let iterates = heights.iter().map(Vec::len).max().unwrap_or(0);
    let y = Axis::around(name, heights.iter().flatten().copied());
    let mut chart = chart(area, &Axis::counting("iteration", iterates), &y)?;
    let points = |heights: &[f64]| -> Vec<(f64, f64)> {
        let finite = heights.iter().enumerate().filter(|(_, height)| height.is_finite());
        finite.map(|(iteration, &height)| (iteration as f64, y.place(height))).collect()
    };
    let all = || curves.iter().map(|curve| curve.label).zip(heights);
    for (_, heights) in all().filter(|(label, _)| label.is_none()) {
        chart.draw_series(LineSeries::new(points(heights), UNLABELLED)).map_err(failed)?;
    }
    let labelled = all().filter_map(|(label, heights)| Some((label?, heights)));
    for ((label, heights), colour) in labelled.zip(COLOURS.iter().cycle()) {
        let (style, dot) = (colour.stroke_width(2), if iterates <= MOST_DOTS { 2 } else { 0 });
        chart
            .draw_series(LineSeries::new(points(heights), style.filled()).point_size(dot))
            .map_err(failed)?
            .label(printable(label))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    legend(&mut chart, corner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_numbers_are_drawn_and_text_stays_text() {
        let extremes = [f64::MAX, f64::MIN, f64::NAN];
        for value in
            [&[][..], &[0.0], &[1e-310, 0.0], &[1.0, 1.0 + 1e-15], &[3e200, 4e200], &extremes]
        {
            let svg = convergence("<b>&\u{1}", &[Curve::new(value, value).label("a<b")]).unwrap();
            assert!(svg.contains("&lt;b&gt;&amp;\u{fffd}") && svg.contains("a&lt;b"), "{svg}");
            assert!(!svg.contains("NaN") && svg.len() < 20_000);
        }
    }
}
