//! `sweep.svg`: one column of every run, over time and at the end.

use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::variants::Variant;
use crate::output::rounded;

const PANELS: (u32, u32) = (1400, 560);
const FONT: (&str, u32) = ("sans-serif", 22);
const LINE: u32 = 28;
/// A longer legend would be no help, and the points on the right still tell the colours apart.
const MOST_LABELS: usize = 24;

type Page<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn<T = ()> = Result<T, Box<dyn Error>>;

pub(super) struct Curve<'a> {
    pub variant: &'a Variant,
    pub history: Vec<(f64, f64)>,
    pub last: f64,
}

/// A run, with its saturation and the relative permeabilities of the liquid and the ambient.
pub(super) type Shares<'a> = (&'a Variant, [f64; 3]);

/// `key` is the first that was varied. Any `relative` permeabilities take the place of the last values.
pub(super) fn draw(key: &str, column: &str, curves: &[Curve], relative: &[Shares]) -> Drawn<String> {
    let labelled = if curves.len() > MOST_LABELS { &[] } else { curves };
    let longest = labelled.iter().map(|curve| curve.variant.name.len()).max().unwrap_or(0) as u32;
    let across = ((PANELS.0 - 110) / (70 + 11 * longest)).max(1);
    let height = PANELS.1 + LINE * (labelled.len() as u32).div_ceil(across) + 10;
    let mut text = String::new();
    {
        let page = SVGBackend::with_string(&mut text, (PANELS.0, height)).into_drawing_area();
        page.fill(&WHITE)?;
        let (panels, legend) = page.split_vertically(PANELS.1);
        let (left, right) = panels.split_horizontally(PANELS.0 / 2);
        over_time(&left, column, curves)?;
        if relative.is_empty() { at_the_end(&right, key, column, curves) } else { both_fluids(&right, relative) }?;
        for (n, curve) in (0..).zip(labelled) {
            let (x, y) = ((110 + n % across * (70 + 11 * longest)) as i32, (n / across * LINE + 14) as i32);
            legend.draw(&PathElement::new([(x, y), (x + 30, y)], colour(n as usize, curves).stroke_width(4)))?;
            legend.draw(&Text::new(curve.variant.name.as_str(), (x + 40, y - 8), FONT))?;
        }
        page.present()?;
    }
    Ok(text)
}

fn over_time(page: &Page, column: &str, curves: &[Curve]) -> Drawn {
    let points = || curves.iter().flat_map(|curve| &curve.history);
    let ranges = [range(points().map(|point| point.0), 0.0), range(points().map(|point| point.1), 0.05)];
    let mut chart = axes(page, ["time", column], ranges, &[])?;
    for (n, curve) in curves.iter().enumerate() {
        chart.draw_series(LineSeries::new(curve.history.iter().copied(), colour(n, curves).stroke_width(3)))?;
    }
    Ok(())
}

/// Grey lines join the runs that differ only in the first key.
fn at_the_end(page: &Page, key: &str, column: &str, curves: &[Curve]) -> Drawn {
    let mut words: Vec<&str> = curves.iter().map(|curve| curve.variant.values[0].as_str()).collect();
    words.dedup();
    let number = |word: &str| word.parse().ok().filter(|number: &f64| number.abs() < 1e300);
    if words.iter().all(|word| number(word).is_some()) {
        words.clear();
    }
    let point = |curve: &Curve| {
        let value = &curve.variant.values[0];
        let place = words.iter().position(|word| word == value).map(|place| place as f64);
        (place.or(number(value)).unwrap_or(0.0), curve.last)
    };
    let spare = if words.is_empty() { 0.05 } else { 0.15 };
    let ranges = [range(curves.iter().map(|it| point(it).0), spare), range(curves.iter().map(|it| it.last), 0.05)];
    let mut chart = axes(page, [key, &format!("{column} at the end")], ranges, &words)?;
    let mut sorted: Vec<_> = curves.iter().map(|curve| (&curve.variant.values[1..], point(curve))).collect();
    sorted.sort_by(|a, b| a.0.cmp(b.0).then(a.1.0.total_cmp(&b.1.0)));
    for group in sorted.chunk_by(|a, b| a.0 == b.0) {
        chart.draw_series(LineSeries::new(group.iter().map(|&(_, point)| point), BLACK.mix(0.3).stroke_width(2)))?;
    }
    chart
        .draw_series(curves.iter().enumerate().map(|(n, it)| Circle::new(point(it), 7, colour(n, curves).filled())))?;
    Ok(())
}

/// Lines join the runs that differ only in the first key.
fn both_fluids(page: &Page, runs: &[Shares]) -> Drawn {
    let heights = runs.iter().flat_map(|(_, [_, liquid, ambient])| [*liquid, *ambient]).chain([0.0, 1.0]);
    let mut chart = axes(page, ["saturation", "relative permeability"], [0.0..1.0, range(heights, 0.03)], &[])?;
    let mut sorted: Vec<_> = runs.iter().map(|(variant, shares)| (&variant.values[1..], shares)).collect();
    sorted.sort_by(|a, b| a.0.cmp(b.0).then(a.1[0].total_cmp(&b.1[0])));
    for (n, name, colour) in [(1, "liquid", RGBColor(214, 96, 30)), (2, "ambient", RGBColor(31, 111, 181))] {
        for group in sorted.chunk_by(|a, b| a.0 == b.0) {
            let points = || group.iter().map(|(_, shares)| (shares[0], shares[n]));
            chart.draw_series(LineSeries::new(points(), colour.stroke_width(3)))?;
            chart.draw_series(points().map(|point| Circle::new(point, 7, colour.filled())))?;
        }
        page.draw(&Text::new(name, (380, 20 + 30 * n as i32), FONT.into_font().color(&colour)))?;
    }
    Ok(())
}

type Linear = plotters::coord::types::RangedCoordf64;

/// If there are `words`, they stand at 0, 1, 2 and so on along x.
fn axes<'a, 'b>(
    page: &'a Page<'b>,
    names: [&str; 2],
    [x, y]: [Range<f64>; 2],
    words: &[&str],
) -> Drawn<ChartContext<'a, SVGBackend<'b>, Cartesian2d<Linear, Linear>>> {
    let (x_tick, y_tick) = (tick(x.clone()), tick(y.clone()));
    let word = |at: &f64| words.get(at.round() as usize).filter(|_| (at - at.round()).abs() < 1e-6 && *at > -0.5);
    let mut chart =
        ChartBuilder::on(page).margin(20).x_label_area_size(70).y_label_area_size(120).build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .label_style(FONT)
        .x_labels(words.len().max(7))
        .x_desc(names[0])
        .y_desc(names[1])
        .x_label_formatter(&|at| {
            if words.is_empty() { x_tick(at) } else { word(at).map_or(String::new(), |&it| it.into()) }
        })
        .y_label_formatter(&y_tick)
        .draw()?;
    Ok(chart)
}

/// Writes all the labels of an axis in one notation.
fn tick(range: Range<f64>) -> impl Fn(&f64) -> String {
    move |&at| match rounded(at).parse::<f64>() {
        _ if at.abs() < 1e-9 * (range.end - range.start) => "0".into(),
        Ok(short) if range.start.abs().max(range.end.abs()) < 0.01 => format!("{short:e}"),
        _ => rounded(at),
    }
}

/// With this fraction to spare at each end, and wide enough for labels of four digits to differ.
fn range(values: impl Iterator<Item = f64>, spare: f64) -> Range<f64> {
    let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), it| (it.min(low), it.max(high)));
    let (middle, size) = (low.midpoint(high), low.abs().max(high.abs()));
    if !size.is_normal() {
        return -1.0..1.0;
    }
    let half = ((0.5 + spare) * (high - low)).max(0.005 * size);
    middle - half..middle + half
}

fn colour(n: usize, curves: &[Curve]) -> RGBColor {
    // The scale's yellow end is faint on white.
    let (red, green, blue) =
        colorous::VIRIDIS.eval_continuous(0.9 * n as f64 / (curves.len().max(2) - 1) as f64).as_tuple();
    RGBColor(red, green, blue)
}
