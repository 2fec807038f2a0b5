//! Values on a rectangle of cells or pixels, and smooth interpolation from the one to the other.

/// Rows run from the top down, as in a picture.
#[derive(Debug, Clone)]
pub(super) struct Plane {
    pub width: usize,
    pub height: usize,
    pub values: Vec<f64>,
}

impl Plane {
    pub fn from_fn(width: usize, height: usize, value: impl Fn(usize, usize) -> f64) -> Self {
        let mut values = Vec::with_capacity(width * height);
        for row in 0..height {
            values.extend((0..width).map(|column| value(column, row)));
        }
        Self { width, height, values }
    }

    pub fn at(&self, column: usize, row: usize) -> f64 {
        self.values[row * self.width + column]
    }

    /// The columns and rows within `reach` of a place, itself included.
    pub fn around(&self, column: usize, row: usize, reach: usize) -> impl Iterator<Item = (usize, usize)> {
        let near = move |index: usize, count: usize| index.saturating_sub(reach)..count.min(index + reach + 1);
        near(row, self.height).flat_map(move |j| near(column, self.width).map(move |i| (i, j)))
    }

    pub fn map(mut self, f: impl Fn(f64) -> f64) -> Self {
        self.values.iter_mut().for_each(|value| *value = f(*value));
        self
    }

    pub fn zip(mut self, other: &Self, f: impl Fn(f64, f64) -> f64) -> Self {
        self.values.iter_mut().zip(&other.values).for_each(|(value, &other)| *value = f(*value, other));
        self
    }

    /// Continues the values into the NaNs, as far as the interpolation reaches, and makes the rest zero.
    pub fn fill_gaps(self) -> Self {
        let grow = |plane: Self| {
            Self::from_fn(plane.width, plane.height, |column, row| {
                if !plane.at(column, row).is_nan() {
                    return plane.at(column, row);
                }
                let values = plane.around(column, row, 1).map(|(i, j)| plane.at(i, j));
                let (sum, count) = values.filter(|value| !value.is_nan()).fold((0.0, 0), |(s, n), v| (s + v, n + 1));
                sum / f64::from(count)
            })
        };
        grow(grow(self)).map(|value| if value.is_nan() { 0.0 } else { value })
    }

    /// Continues a phase. Its zeros deep in a solid would bend the interface where it meets the surface.
    pub fn into_solids(self, fraction: &Self) -> Self {
        self.zip(fraction, |c, fraction| if fraction == 0.0 && c == 0.0 { f64::NAN } else { c }).fill_gaps()
    }

    /// The same rectangle on a finer grid. Cubic B-splines leave neither facets nor ripples on a contour.
    pub fn resample(&self, width: usize, height: usize) -> Self {
        let (columns, rows) = (taps(self.width, width), taps(self.height, height));
        let wide =
            Self::from_fn(width, self.height, |x, row| columns[x].iter().map(|&(i, w)| w * self.at(i, row)).sum());
        let mut values = vec![0.0; width * height];
        for (line, taps) in values.chunks_exact_mut(width).zip(rows) {
            for (row, weight) in taps {
                line.iter_mut().zip(&wide.values[row * width..]).for_each(|(sum, value)| *sum += weight * value);
            }
        }
        Self { width, height, values }
    }

    /// Central differences; one-sided at the edges.
    pub fn gradient(&self, column: usize, row: usize) -> [f64; 2] {
        let span = |index: usize, count: usize| (index.saturating_sub(1), (index + 1).min(count - 1));
        let ((left, right), (top, bottom)) = (span(column, self.width), span(row, self.height));
        let dx = (self.at(right, row) - self.at(left, row)) / (right - left).max(1) as f64;
        let dy = (self.at(column, bottom) - self.at(column, top)) / (bottom - top).max(1) as f64;
        [dx, dy]
    }

    /// The signed distance to the zero contour, in grid spacings. It is accurate near the contour.
    pub fn distance(&self, column: usize, row: usize) -> f64 {
        let [dx, dy] = self.gradient(column, row);
        let distance = self.at(column, row) / (dx * dx + dy * dy).sqrt();
        // A field that is zero all around has no contour to draw.
        if distance.is_nan() { f64::NEG_INFINITY } else { distance }
    }
}

/// For each of `to` samples along `from` cells, the cells that it depends on and their weights.
fn taps(from: usize, to: usize) -> Vec<[(usize, f64); 4]> {
    let last = from as isize - 1;
    let sample = |index: usize| {
        let position = (index as f64 + 0.5) * from as f64 / to as f64 - 0.5;
        let (cell, t) = (position.floor() as isize, position - position.floor());
        let inner = |t: f64| 2.0 / 3.0 - t * t * (1.0 - t / 2.0);
        let weights = [(1.0 - t).powi(3) / 6.0, inner(t), inner(1.0 - t), t.powi(3) / 6.0];
        let first = (cell - 1).min(last - 3).max(0);
        let mut taps = [0, 1, 2, 3].map(|k| ((first + k).min(last) as usize, 0.0));
        for (wanted, weight) in (cell - 1..).zip(weights) {
            // Past an edge the field goes on in a straight line, so an interface meets a wall at its true angle.
            let edge = wanted.clamp(0, last);
            let inside = (edge - (wanted - edge).signum()).clamp(0, last);
            let beyond = (wanted - edge).abs() as f64;
            taps[(edge - first) as usize].1 += weight * (1.0 + beyond);
            taps[(inside - first) as usize].1 -= weight * beyond;
        }
        taps
    };
    (0..to).map(sample).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_linear_field_is_resampled_exactly_up_to_the_edges() {
        for (width, height) in [(2, 3), (7, 5)] {
            let field = |x: f64, y: f64| 3.0 * x - 4.0 * y + 1.0;
            let coarse = Plane::from_fn(width, height, |i, j| field(i as f64 + 0.5, j as f64 + 0.5));
            let fine = coarse.resample(10 * width, 10 * height);
            for (i, j) in (0..fine.width).flat_map(|i| (0..fine.height).map(move |j| (i, j))) {
                let expected = field((i as f64 + 0.5) / 10.0, (j as f64 + 0.5) / 10.0);
                assert!((fine.at(i, j) - expected).abs() < 1e-12);
                assert!((fine.distance(i, j) - 10.0 * expected / 5.0).abs() < 1e-9);
            }
        }
    }

    #[test]
    fn one_cell_fills_the_picture() {
        let fine = Plane::from_fn(1, 1, |_, _| 7.0).resample(5, 4);
        assert!(fine.values.iter().all(|value| (value - 7.0).abs() < 1e-12));
    }

    #[test]
    fn gaps_take_their_neighbours_values() {
        let plane = Plane { width: 6, height: 1, values: vec![1.0, f64::NAN, 3.0, f64::NAN, f64::NAN, f64::NAN] };
        assert_eq!(plane.fill_gaps().values, [1.0, 2.0, 3.0, 3.0, 3.0, 0.0]);
    }
}
