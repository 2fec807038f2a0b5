//! Chooses where to trace rays: on a coarse lattice, then ever more closely where the picture changes.

use crate::Result;

/// Premultiplied.
pub(super) type Rgba = [u8; 4];

/// A square whose corners differ by no more, in any channel, is filled in from them.
const SMOOTH: u8 = 5;
/// A pixel that differs from a neighbour by more is on an edge, and is anti-aliased.
const CONTRAST: u8 = 14;
/// Where its further rays go: one in each quarter of its width and of its height. A faint layer takes only two.
const SUBPIXELS: [[f32; 2]; 4] = [[0.34, 0.1], [0.9, 0.34], [0.66, 0.9], [0.1, 0.66]];
const FEW_SUBPIXELS: [[f32; 2]; 2] = [[0.17, 0.17], [0.83, 0.83]];
/// Pixels are traced this many at a time, so that a picture needs little memory.
const BATCH: usize = 1 << 13;

pub(super) struct Raster {
    /// A little more than was asked for, so that the lattice ends on the last column and row.
    pub width: usize,
    pub pixels: Vec<Rgba>,
    weight: f32,
}

fn differ(a: Rgba, b: Rgba, by: u8) -> bool {
    a != b && (0..4).any(|c| a[c].abs_diff(b[c]) > by)
}

fn mean(colours: [Rgba; 4]) -> Rgba {
    std::array::from_fn(|c| ((colours.iter().map(|colour| u16::from(colour[c])).sum::<u16>() + 2) / 4) as u8)
}

impl Raster {
    /// `trace` gives the colours at places in the picture. No detail may be smaller than `spacing`, a power of two.
    /// A layer that has less `weight` in the picture is traced less closely.
    pub fn new(
        size: [usize; 2],
        spacing: usize,
        weight: f32,
        mut trace: impl FnMut(&[[f32; 2]]) -> Result<Vec<Rgba>>,
    ) -> Result<Self> {
        let [width, height] = size.map(|n| n.next_multiple_of(spacing) + 1);
        let mut this = Self { width, pixels: vec![[0; 4]; width * height], weight };
        let mut wanted: Vec<u32> = Vec::new();
        for y in (0..height).step_by(spacing) {
            wanted.extend((0..width).step_by(spacing).map(|x| (y * width + x) as u32));
        }
        let place = |i: u32, [dx, dy]: [f32; 2]| [(i % width as u32) as f32 + dx, (i / width as u32) as f32 + dy];
        for level in (0..=spacing.ilog2()).rev() {
            for batch in wanted.chunks(4 * BATCH) {
                let colours = trace(&batch.iter().map(|&i| place(i, [0.5; 2])).collect::<Vec<_>>())?;
                batch.iter().zip(colours).for_each(|(&i, colour)| this.pixels[i as usize] = colour);
            }
            wanted = if level > 0 { this.halve(1 << level) } else { this.edges() };
        }
        let subpixels = if weight < 1.0 { &FEW_SUBPIXELS[..] } else { &SUBPIXELS };
        for batch in wanted.chunks(BATCH) {
            let places = batch.iter().flat_map(|&i| subpixels.iter().map(move |&within| place(i, within)));
            let (colours, count) = (trace(&places.collect::<Vec<_>>())?, subpixels.len() as u16 + 1);
            for (&i, around) in batch.iter().zip(colours.chunks(subpixels.len())) {
                let pixel = &mut this.pixels[i as usize];
                let sum = |c: usize| around.iter().chain([&*pixel]).map(|colour| u16::from(colour[c])).sum::<u16>();
                *pixel = std::array::from_fn(|c| ((sum(c) + count / 2) / count) as u8);
            }
        }
        Ok(this)
    }

    /// Adds another layer, each by its weight.
    pub fn mixed(mut self, other: Self) -> Self {
        let share = (256.0 * other.weight / (self.weight + other.weight)) as u16;
        for (own, &more) in self.pixels.as_flattened_mut().iter_mut().zip(other.pixels.as_flattened()) {
            *own = ((u16::from(*own) * (256 - share) + u16::from(more) * share + 128) >> 8) as u8;
        }
        Self { weight: self.weight + other.weight, ..self }
    }

    /// Goes from a lattice of this spacing to one of half of it. Gives the new pixels that it cannot fill in.
    fn halve(&mut self, spacing: usize) -> Vec<u32> {
        let (width, half) = (self.width, spacing / 2);
        let (columns, rows) = (width / spacing, self.pixels.len() / width / spacing);
        let corners = |pixels: &[Rgba], i: usize| [0, 1, width, width + 1].map(|step| pixels[i + step * spacing]);
        // With a border, as a square's neighbours count too: a thin detail may run on into them. Between squares of two
        // pixels, the rays at edges find that.
        let (smooth, around) = (self.seen(SMOOTH), if spacing > 2 { 0..3 } else { 1..2 });
        let mut is_rough = vec![false; (columns + 2) * (rows + 2)];
        for y in 0..rows {
            for x in 0..columns {
                let [a, b, c, d] = corners(&self.pixels, (y * width + x) * spacing);
                if differ(a, d, smooth) || differ(b, c, smooth) || differ(a, b, smooth) {
                    around.clone().for_each(|row| is_rough[(y + row) * (columns + 2) + x..][around.clone()].fill(true));
                }
            }
        }
        let mut wanted = Vec::new();
        for y in 0..rows {
            for x in 0..columns {
                let i = (y * width + x) * spacing;
                let (new, [a, b, c, d]) = ([1, width, width + 1].map(|step| i + step * half), corners(&self.pixels, i));
                if is_rough[(y + 1) * (columns + 2) + x + 1] {
                    wanted.extend(new.map(|i| i as u32));
                } else if [a, b, c, d] != [[0; 4]; 4] {
                    for (i, parents) in new.into_iter().zip([[a, b, a, b], [a, c, a, c], [a, b, c, d]]) {
                        self.pixels[i] = mean(parents);
                    }
                }
            }
        }
        wanted
    }

    /// The difference in this layer that shows as the given one in the picture.
    fn seen(&self, difference: u8) -> u8 {
        (f32::from(difference) / self.weight) as u8
    }

    fn edges(&self) -> Vec<u32> {
        let (mut is_edge, contrast) = (vec![false; self.pixels.len()], self.seen(CONTRAST));
        for step in [1, self.width] {
            for (i, _) in self
                .pixels
                .iter()
                .zip(&self.pixels[step..])
                .enumerate()
                .filter(|(_, (a, b))| differ(**a, **b, contrast))
            {
                (is_edge[i], is_edge[i + step]) = (true, true);
            }
        }
        (0..).zip(is_edge).filter_map(|(i, is_edge)| is_edge.then_some(i)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shaded_disc_takes_few_rays_and_has_a_soft_edge() {
        let mut rays = 0;
        let from_rim = |[x, y]: [f32; 2]| (x - 250.3).hypot(y - 199.8) - 150.0;
        let colour = |place: [f32; 2]| if from_rim(place) < 0.0 { [(place[0] / 2.0) as u8, 0, 0, 255] } else { [0; 4] };
        let trace = |places: &[[f32; 2]]| {
            rays += places.len();
            Ok(places.iter().copied().map(colour).collect())
        };
        let raster = Raster::new([501, 398], 4, 1.0, trace).unwrap();
        assert!(rays < 501 * 398 / 5, "{rays}");
        for (i, pixel) in raster.pixels.iter().enumerate() {
            let centre = [i % raster.width, i / raster.width].map(|n| n as f32 + 0.5);
            let covered = (0.5 - from_rim(centre)).clamp(0.0, 1.0);
            assert!((f32::from(pixel[3]) / 255.0 - covered).abs() < 0.3, "{centre:?}");
            assert!(from_rim(centre) > -1.0 || pixel[0].abs_diff(colour(centre)[0]) <= 2, "{centre:?}");
        }
    }
}
