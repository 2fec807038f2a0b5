//! The columns of `series.csv` against time, as SVG.

use std::error::Error as AnyError;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::ops::Range;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use plotters::prelude::*;

use super::html::{Html, element, text};

/// Twice the size to show it at, since plotters rounds to whole pixels.
const SIZE: (u32, u32) = (720, 440);
const COLOURS: [RGBColor; 2] = [RGBColor(31, 111, 181), RGBColor(214, 96, 30)];
/// A longer series is thinned evenly.
const MOST_ROWS: usize = 1000;
const MOST_PLOTS: usize = 100;
/// These come first, if they say anything, then the probes and the scalars' means. The rest are folded away.
const LEADING: [&str; 13] = [
    "permeability",
    "spreading_radius",
    "drop_height",
    "apparent_angle",
    "drop_count",
    "bubble_count",
    "saturation",
    "pressure_drop",
    "wetted_area",
    "interface_area",
    "max_speed",
    "kinetic_energy",
    "free_energy",
];

pub(super) struct Column {
    pub name: String,
    /// NaN where a cell is empty.
    pub values: Vec<f64>,
}

pub(super) fn plots(series: &Path) -> Html {
    let columns = read(series).unwrap_or_default();
    let Some(times) = times(&columns) else {
        return fault(series).map(|fault| element("p class=note", text(&fault))).unwrap_or_default();
    };
    let rank = |column: &Column| {
        let is_asked_for = column.name.starts_with("probe_") || column.name.ends_with("_mean");
        let rank = LEADING.iter().position(|&name| name == column.name).or(is_asked_for.then_some(LEADING.len()));
        // What stays within a thousandth says little.
        rank.filter(|_| extremes(&column.values).is_some_and(|[low, high]| high - low > 1e-3 * high.abs()))
    };
    let mut shown: Vec<_> = columns.iter().filter(|column| !["time", "step"].contains(&column.name.as_str())).collect();
    shown.sort_by_cached_key(|column| rank(column).unwrap_or(usize::MAX));
    shown.truncate(MOST_PLOTS);
    let (leading, rest) = shown.split_at(shown.partition_point(|column| rank(column).is_some()));
    let grid = |columns: &[&Column]| {
        let figure = |column: &&Column| {
            // The drawing holds only numbers; the name, which may be the user's, stays outside.
            let drawing =
                Html::trusted(svg("time", &[Curve { xs: &times.values, ys: &column.values, name: None }]).ok()?);
            Some(element("figure", element("h3", text(&column.name)) + drawing))
        };
        element("div class=plots", columns.iter().filter_map(figure).collect())
    };
    grid(leading) + element("details", element("summary", text("The other columns")) + grid(rest))
}

/// Why a file that is there gives no plots.
pub(super) fn fault(series: &Path) -> Option<String> {
    let name = series.file_name()?.display();
    match read(series) {
        Ok(columns) if times(&columns).is_some() => None,
        Ok(_) => Some(format!("{name} has no `time` column of numbers, so nothing is plotted")),
        Err(cause) => series.exists().then(|| format!("{name} cannot be read, so nothing is plotted: {cause}")),
    }
}

fn times(columns: &[Column]) -> Option<&Column> {
    columns
        .iter()
        .find(|column| column.name == "time")
        .filter(|it| it.values.is_empty() || extremes(&it.values).is_some())
}

/// Opens the file at its header, with the separator that a spreadsheet may have saved it with.
fn open(path: &Path) -> io::Result<csv::Reader<Box<dyn BufRead>>> {
    let mut file: Box<dyn BufRead> = Box::new(BufReader::new(File::open(path)?));
    if let Some((encoding, _)) = Encoding::for_bom(file.fill_buf()?).filter(|(encoding, _)| *encoding != UTF_8) {
        file = Box::new(Cursor::new(encoding.decode(&fs::read(path)?).0.into_owned()));
    }
    let (mut line, mut separator) = (Vec::new(), None);
    while separator.is_none() {
        line.clear();
        if file.read_until(b'\n', &mut line)? == 0 {
            break;
        }
        let has_time = |separator: &u8| {
            let mut cells = line.split(|byte| byte == separator).map(String::from_utf8_lossy);
            cells.any(|cell| cell.trim().trim_matches(['"', '\u{feff}']).eq_ignore_ascii_case("time"))
        };
        separator = b",;\t|".iter().copied().find(has_time);
    }
    let file = Box::new(Cursor::new(line).chain(file));
    Ok(csv::ReaderBuilder::new().delimiter(separator.unwrap_or(b',')).trim(csv::Trim::All).from_reader(file))
}

/// Without the rows that are not whole.
pub(super) fn read(path: &Path) -> csv::Result<Vec<Column>> {
    let mut reader = open(path)?;
    let names = csv::StringRecord::from_byte_record_lossy(reader.byte_headers()?.clone());
    let (mut rows, mut stride, mut last) = (Vec::new(), 1, None);
    for (n, row) in rows_of(reader).enumerate() {
        if n % stride != 0 {
            last = Some(row);
            continue;
        }
        last = None;
        rows.push(row);
        if rows.len() > MOST_ROWS {
            (rows, stride) = (rows.into_iter().step_by(2).collect(), 2 * stride);
        }
    }
    rows.extend(last);
    // A comma within a cell is a decimal one.
    let number =
        |cell: &str| cell.replace(',', ".").parse().ok().filter(|value: &f64| value.abs() < 1e300).unwrap_or(f64::NAN);
    let column = |(n, name): (usize, &str)| Column {
        name: if name.eq_ignore_ascii_case("time") { "time" } else { name }.into(),
        values: rows.iter().map(|row| number(&row[n])).collect(),
    };
    Ok(names.iter().enumerate().map(column).collect())
}

fn rows_of(reader: csv::Reader<impl Read>) -> impl Iterator<Item = csv::StringRecord> {
    let rows = reader.into_records().take_while(|row| !row.as_ref().is_err_and(csv::Error::is_io_error));
    rows.flatten().filter(|row| row.iter().any(|cell| !cell.is_empty()))
}

fn extremes(values: &[f64]) -> Option<[f64; 2]> {
    Some([f64::min, f64::max].map(|pick| values.iter().copied().fold(f64::NAN, pick))).filter(|[low, _]| !low.is_nan())
}

/// An axis, in units of a power of ten that keeps its labels short.
struct Axis {
    range: Range<f64>,
    exponent: i32,
}

impl Axis {
    fn new(values: &[f64], spare: f64) -> Option<Self> {
        let [low, high] = extremes(values)?;
        let size = Some(low.abs().max(high.abs())).filter(|&size| size > 1e-300).unwrap_or(1.0);
        let magnitude = size.log10().floor() as i32;
        let exponent = if (-2..4).contains(&magnitude) { 0 } else { magnitude.div_euclid(3) * 3 };
        // Rounding error should look flat.
        let margin = if high - low > 1e-4 * size { spare * (high - low) } else { 1e-3 * size };
        let unit = 10_f64.powi(exponent);
        Some(Self { range: (low - margin) / unit..(high + margin) / unit, exponent })
    }

    fn factor(&self) -> String {
        if self.exponent == 0 { String::new() } else { format!("× 1e{}", self.exponent) }
    }
}

/// One line of a plot. A NaN breaks it.
pub(super) struct Curve<'a> {
    pub xs: &'a [f64],
    pub ys: &'a [f64],
    /// With a name it gets a legend, and a mark on each point.
    pub name: Option<&'static str>,
}

pub(super) fn svg(x_name: &'static str, curves: &[Curve]) -> Result<String, Box<dyn AnyError>> {
    let all = |part: for<'a> fn(&Curve<'a>) -> &'a [f64]| curves.iter().flat_map(part).copied().collect::<Vec<_>>();
    let spare = if curves.iter().any(|curve| curve.name.is_some()) { 0.05 } else { 0.0 };
    let (x, y) = Axis::new(&all(|it| it.xs), spare).zip(Axis::new(&all(|it| it.ys), 0.05)).ok_or("no values")?;
    let mut markup = String::new();
    {
        let page = SVGBackend::with_string(&mut markup, SIZE).into_drawing_area();
        let font = ("sans-serif", 29).into_font().color(&RGBColor(99, 107, 119));
        let mut chart = ChartBuilder::on(&page)
            .margin_top(34)
            .margin_right(34)
            .x_label_area_size(72)
            .y_label_area_size(112)
            .build_cartesian_2d(x.range.clone(), y.range.clone())?;
        let tick = |value: &f64| format!("{}", (value * 1e8).round() / 1e8 + 0.0);
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .axis_style(BLACK.mix(0.5))
            .label_style(font.clone())
            .x_labels(7)
            .y_labels(7)
            .x_desc(format!("{x_name} {}", x.factor()))
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .draw()?;
        page.draw(&Text::new(y.factor(), (112, 4), font.clone()))?;
        let scaled = |(a, b): (&f64, &f64)| (a / 10_f64.powi(x.exponent), b / 10_f64.powi(y.exponent));
        for ((curve, colour), place) in curves.iter().zip(COLOURS).zip([300, 500]) {
            let (points, style): (Vec<_>, _) =
                (curve.xs.iter().zip(curve.ys).map(scaled).collect(), colour.stroke_width(4));
            for piece in points.split(|(a, b)| a.is_nan() || b.is_nan()) {
                chart.draw_series(LineSeries::new(piece.iter().copied(), style))?;
                let radius = if curve.name.is_some() { 7 } else { 4 };
                let marked = piece.iter().filter(|_| curve.name.is_some() || piece.len() == 1);
                chart.draw_series(marked.map(|&point| Circle::new(point, radius, style.filled())))?;
            }
            curve.name.map_or(Ok(()), |name| page.draw(&Text::new(name, (place, 4), font.color(&colour))))?;
        }
        page.present()?;
    }
    Ok(markup)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_series_is_thinned_evenly_and_keeps_its_ends() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let rows: String = (0..=4002).map(|n| format!("{n},\n")).collect();
        std::fs::write(&file, format!("time,empty\n{rows}4003")).unwrap();
        let columns = read(file.path()).unwrap();
        assert!(columns[0].values.iter().copied().eq((0..=4000).step_by(8).chain([4002]).map(f64::from)));
        assert!(extremes(&columns[1].values).is_none());
    }
}
