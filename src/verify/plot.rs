//! A benchmark's curves, ours beside the reference, as CSV and SVG.

use std::error::Error as AnyError;
use std::fs;
use std::ops::Range;
use std::path::Path;

use plotters::prelude::*;

use crate::output::rounded;
use crate::{Error, Result};

/// Twice the size to show it at, since plotters rounds to whole pixels.
const SIZE: (u32, u32) = (1100, 760);

pub(crate) struct Plot {
    /// Of its files, without an extension.
    name: String,
    axes: [&'static str; 2],
    curves: Vec<Curve>,
}

struct Curve {
    label: String,
    points: Vec<(f64, f64)>,
    is_reference: bool,
}

impl Plot {
    pub(super) fn new(name: impl Into<String>, x: &'static str, y: &'static str) -> Self {
        Self { name: name.into(), axes: [x, y], curves: Vec::new() }
    }

    /// Adds a result of ours, which is drawn as a line.
    pub(super) fn ours(&mut self, label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) {
        self.curves.push(Curve { label: label.into(), points: points.into_iter().collect(), is_reference: false });
    }

    /// Adds expected values, which are drawn as rings. The nth reference has the colour of the nth of ours.
    pub(super) fn reference(&mut self, label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) {
        self.curves.push(Curve { label: label.into(), points: points.into_iter().collect(), is_reference: true });
    }

    /// Writes `NAME.csv` and `NAME.svg`.
    pub fn save(&self, folder: &Path) -> Result<()> {
        for (extension, text) in [("csv", self.csv()), ("svg", self.svg())] {
            let path = folder.join(format!("{}.{extension}", self.name));
            text.and_then(|text| Ok(fs::write(&path, text)?))
                .map_err(|cause| Error::Run(format!("cannot write {}: {cause}", path.display())))?;
        }
        Ok(())
    }

    fn csv(&self) -> std::result::Result<String, Box<dyn AnyError>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(["curve", self.axes[0], self.axes[1]])?;
        for curve in &self.curves {
            curve.points.iter().try_for_each(|(x, y)| writer.serialize((&curve.label, x, y)))?;
        }
        Ok(String::from_utf8(writer.into_inner()?)?)
    }

    fn svg(&self) -> std::result::Result<String, Box<dyn AnyError>> {
        let mut text = String::new();
        self.draw(SVGBackend::with_string(&mut text, SIZE).into_drawing_area())?;
        Ok(text)
    }

    fn draw(
        &self,
        page: DrawingArea<SVGBackend, plotters::coord::Shift>,
    ) -> std::result::Result<(), Box<dyn AnyError>> {
        let font = ("sans-serif", 30);
        page.fill(&WHITE)?;
        let (legend, frame) = page.split_vertically(20 + 36 * self.curves.len().div_ceil(2) as u32);
        let mut chart = ChartBuilder::on(&frame)
            .margin_right(30)
            .x_label_area_size(90)
            .y_label_area_size(140)
            .build_cartesian_2d(self.range(|point| point.0, 0.01), self.range(|point| point.1, 0.05))?;
        let tick = |value: &f64| rounded(if value.abs() < 1e-12 { 0.0 } else { *value });
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style(font)
            .x_desc(self.axes[0])
            .y_desc(self.axes[1])
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .draw()?;
        for (n, curve) in self.curves.iter().enumerate() {
            let rank = self.curves[..n].iter().filter(|other| other.is_reference == curve.is_reference).count();
            let (red, green, blue) = colorous::CATEGORY10[rank % 10].as_tuple();
            let style = RGBColor(red, green, blue).stroke_width(3);
            let points = curve.points.iter().copied().filter(|(x, y)| x.is_finite() && y.is_finite());
            let (x, y) = (140 + 470 * (n as i32 % 2), 26 + 36 * (n as i32 / 2));
            if curve.is_reference {
                chart.draw_series(points.map(|point| Circle::new(point, 7, style)))?;
                legend.draw(&Circle::new((x + 18, y), 7, style))?;
            } else {
                chart.draw_series(LineSeries::new(points, style))?;
                legend.draw(&PathElement::new([(x, y), (x + 36, y)], style))?;
            }
            legend.draw(&Text::new(curve.label.as_str(), (x + 48, y - 10), font))?;
        }
        Ok(page.present()?)
    }

    /// What one axis must span, with this fraction to spare at each end.
    fn range(&self, of: fn(&(f64, f64)) -> f64, spare: f64) -> Range<f64> {
        let values = || self.curves.iter().flat_map(|curve| &curve.points).map(of).filter(|value| value.is_finite());
        let [low, high] = [f64::min, f64::max].map(|pick| values().reduce(pick).unwrap_or(0.0));
        let margin = if high > low { spare * (high - low) } else { 1.0 };
        low - margin..high + margin
    }
}
