//! What surrounds the scene in a frame: the time, the axes, the colour bar and the scale bar.

use std::sync::LazyLock;

use glam::DVec2;

use super::canvas::{Canvas, Colour, PAPER};
use crate::output::text::rounded;

pub(super) const AXES: [&str; 3] = ["x", "y", "z"];
/// The longer side of a scene, unless the case sets it. The lengths below are for this size, and grow with it.
pub(super) const USUAL_PIXELS: usize = 720;

const INK: Colour = [45, 50, 58];
const TYPE_SIZE: f64 = 20.0;
const MARGIN: f64 = 16.0;
const HEADER: f64 = 46.0;
const FOOTER: f64 = 64.0;
const AXIS_LENGTH: f64 = 26.0;
const AXES_WIDTH: f64 = 96.0;
const COLOUR_BAR: f64 = 280.0;
const LONGEST_SCALE_BAR: f64 = 150.0;

static PALETTE: LazyLock<[Colour; 256]> =
    LazyLock::new(|| std::array::from_fn(|i| colorous::VIRIDIS.eval_rational(i, 256).as_array()));

pub(super) struct ColourBar {
    pub name: String,
    pub range: [f64; 2],
}

impl ColourBar {
    pub fn colour(&self, value: f64) -> Colour {
        let [low, high] = self.range;
        PALETTE[usize::from((255.0 * (value - low) / (high - low) + 0.5) as u8)]
    }
}

/// What stays the same from frame to frame.
pub(super) struct Page {
    /// The length that one pixel of the scene stands for.
    pub pixel: f64,
    /// In a 3D case, where each axis points on the page.
    pub axes: Option<[DVec2; 3]>,
    /// Where a slice lies, or that it is the section of a round body.
    pub place: Option<String>,
}

impl Page {
    pub fn around(&self, scene: &Canvas, time: &str, bar: Option<&ColourBar>) -> Canvas {
        let zoom = (scene.width.max(scene.height()) as f64 / USUAL_PIXELS as f64).max(1.0);
        let at = |x: f64, y: f64| (zoom * DVec2::new(x, y)).round();
        let bar_left = MARGIN + self.axes.map_or(0.0, |_| AXES_WIDTH);
        let least = bar_left + bar.map_or(0.0, |_| COLOUR_BAR + MARGIN) + LONGEST_SCALE_BAR + MARGIN;
        let least = least.max(if self.place.is_some() { 400.0 } else { 220.0 });
        // Video encoders want even sizes.
        let even = |pixels: f64| (pixels.ceil() as usize).next_multiple_of(2);
        let width = even((scene.width as f64 + 2.0 * zoom * MARGIN).max(zoom * least));
        let mut canvas = Canvas::new(width, even(scene.height() as f64 + zoom * (HEADER + FOOTER)), PAPER);
        let corner = [(width - scene.width) / 2, (zoom * HEADER) as usize];
        canvas.fill(corner, [scene.width, scene.height()], |x, y| scene.pixels[y * scene.width + x]);

        let (right, bottom) = (width as f64 / zoom - MARGIN, canvas.height() as f64 / zoom - MARGIN);
        let write = |canvas: &mut Canvas, text: &str, x: f64, y: f64, anchor: f64| {
            canvas.text(text, at(x, y), anchor, zoom * TYPE_SIZE, INK);
        };
        let whole = |x: f64, y: f64| at(x, y).to_array().map(|pixels| pixels as usize);
        write(&mut canvas, &format!("t = {time}"), MARGIN, HEADER - 15.0, 0.0);
        write(&mut canvas, self.place.as_deref().unwrap_or(""), right, HEADER - 15.0, 1.0);

        let length = round_down(LONGEST_SCALE_BAR * zoom * self.pixel);
        let span = length / self.pixel / zoom;
        canvas.fill(whole(right - span, bottom - 8.0), whole(span, 4.0), |_, _| INK);
        write(&mut canvas, &rounded(length), right - 0.5 * span, bottom - 18.0, 0.5);

        if let Some(ColourBar { name, range }) = bar {
            let size = whole(COLOUR_BAR, 12.0);
            canvas.fill(whole(bar_left, bottom - 12.0), size, |x, _| PALETTE[255 * x / (size[0] - 1)]);
            let [low, high] = labels(*range);
            // The name has the room that the numbers leave.
            let room = 25_usize.saturating_sub(low.len() + high.len());
            let middle = 0.5 + (low.len() as f64 - high.len() as f64) / 54.0;
            write(
                &mut canvas,
                &name.chars().take(room).collect::<String>(),
                bar_left + middle * COLOUR_BAR,
                bottom - 18.0,
                0.5,
            );
            write(&mut canvas, &low, bar_left, bottom - 18.0, 0.0);
            write(&mut canvas, &high, bar_left + COLOUR_BAR, bottom - 18.0, 1.0);
        }
        if let Some(axes) = self.axes {
            let reach = axes.map(|axis| axis * (AXIS_LENGTH + 8.0));
            let [leftmost, lowest] =
                [reach.map(|tip| -tip.x), reach.map(|tip| tip.y)].map(|tips| tips.into_iter().fold(0.0, f64::max));
            let root = DVec2::new(MARGIN + 4.0 + leftmost, bottom + 4.0 - lowest);
            for (name, axis) in AXES.into_iter().zip(axes).filter(|(_, axis)| axis.length() > 0.2) {
                let tip = root + AXIS_LENGTH * axis;
                canvas.line(zoom * root + 0.5, zoom * tip + 0.5, 1.3 * zoom, INK);
                canvas.text(
                    name,
                    zoom * (tip + 8.0 * axis.normalize() + 4.0 * DVec2::Y),
                    0.5,
                    0.8 * zoom * TYPE_SIZE,
                    INK,
                );
            }
        }
        canvas
    }
}

/// The largest of 1, 2 and 5 times a power of ten that is no larger.
fn round_down(value: f64) -> f64 {
    let power = 10_f64.powf(value.log10().floor());
    power * [5.0, 2.0].into_iter().find(|digit| digit * power <= value).unwrap_or(1.0)
}

/// Round numbers on either side of these. They change less from frame to frame, and make shorter labels.
pub(super) fn round_range(low: f64, high: f64) -> [f64; 2] {
    let span = (high - low).max(1e-6 * low.abs());
    if !span.is_normal() {
        return [0.0, 1.0];
    }
    let step = round_down(span / 4.0);
    // A hair past a round number is rounding error.
    let first = (low / step + 0.01).floor();
    [first, (high / step - 0.01).ceil().max(first + 1.0)].map(|count| count * step + 0.0)
}

/// With as many digits as tell the two apart.
fn labels([low, high]: [f64; 2]) -> [String; 2] {
    let digits = (low.abs().max(high.abs()) / (high - low)).log10().ceil().clamp(0.0, 12.0) as usize + 2;
    [low, high].map(|value| {
        let value: f64 = format!("{value:.digits$e}").parse().unwrap_or(value);
        if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
    })
}

/// A time with the same exponent and decimals as all others up to `end`.
pub(super) fn clock(time: f64, end: Option<f64>) -> String {
    let Some(end) = end else { return rounded(time) };
    let magnitude = (end * (1.0 + 1e-9)).log10().floor() as i32;
    let exponent = if (-2..5).contains(&magnitude) { 0 } else { magnitude.div_euclid(3) * 3 };
    let digits = format!("{:.*}", (3 + exponent - magnitude).max(0) as usize, time / 10_f64.powi(exponent));
    if exponent == 0 { digits } else { format!("{digits}e{exponent}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_bar_is_as_long_as_its_label() {
        for (pixel, length) in [(0.01, 1.0), (4e-6, 5e-4), (17.0, 2000.0)] {
            let page = Page { pixel, axes: None, place: None }.around(&Canvas::new(720, 100, PAPER), "0", None);
            let row = &page.pixels[(page.height() - 22) * page.width..][..page.width];
            assert!((row.iter().filter(|&&pixel| pixel == INK).count() as f64 - length / pixel).abs() <= 0.5);
        }
    }

    #[test]
    fn a_colour_bar_has_round_ends_that_differ() {
        let ends = |low, high| labels(round_range(low, high));
        assert_eq!(ends(0.0, 0.0437), ["0", "0.05"]);
        assert_eq!(ends(-1e-9, 1.000_000_1), ["0", "1"]);
        assert_eq!(ends(101_325.02, 101_325.9), ["101325", "101326"]);
        assert_eq!(ends(0.0, 0.0), ["0", "1"]);
        assert_eq!(ends(300.0, 300.0), ["300", "300.00005"]);
    }

    #[test]
    fn the_clock_keeps_its_form() {
        assert_eq!([0.0, 2.4e-4].map(|time| clock(time, Some(5e-4))), ["0.0e-6", "240.0e-6"]);
        assert_eq!([0.2, 10.0].map(|time| clock(time, Some(10.0))), ["0.20", "10.00"]);
    }
}
