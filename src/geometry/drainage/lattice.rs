//! The cells of the whole box as one list, with x running fastest, and exact distances between their centres.

use rayon::prelude::*;

use crate::grid::{End, Grid};

/// Stands for no distance, and is still far from overflow.
const FAR: u32 = 1 << 30;

pub(super) struct Cells {
    grid: Grid,
    strides: [usize; 3],
}

impl Cells {
    pub fn new(grid: &Grid) -> Self {
        Self { grid: *grid, strides: [1, grid.cells[0], grid.cells[0] * grid.cells[1]] }
    }

    pub fn on_face(&self, (axis, side): (usize, usize)) -> impl Iterator<Item = usize> {
        self.grid.layer(axis, side).map(|at| (0..3).map(|a| at[a] as usize * self.strides[a]).sum())
    }

    /// The cells across a cell's faces.
    pub fn around(&self, i: usize) -> impl Iterator<Item = usize> {
        (0..self.grid.dim).flat_map(move |axis| {
            let (count, stride, wraps) = (self.grid.cells[axis], self.strides[axis], self.grid.is_periodic(axis));
            let (place, span) = (i / stride % count, (count - 1) * stride);
            let below = if place > 0 { Some(i - stride) } else { wraps.then(|| i + span) };
            let above = if place + 1 < count { Some(i + stride) } else { wraps.then(|| i - span) };
            below.into_iter().chain(above)
        })
    }

    /// From each cell to the nearest that `is_source`. With `walls`, the cells behind the box's walls are sources too.
    pub fn squared_distances(&self, is_source: impl Fn(usize) -> bool + Sync, walls: bool) -> Vec<u32> {
        let cells = (0..self.grid.count()).into_par_iter();
        let mut squares: Vec<u32> = cells.map(|i| if is_source(i) { 0 } else { FAR }).collect();
        for axis in 0..self.grid.dim {
            let (count, stride) = (self.grid.cells[axis], self.strides[axis]);
            let ends = self.grid.ends[axis].map(|end| if end == End::Wall && !walls { End::Mirror } else { end });
            // Each task takes some columns of a block: the same part of each of its rows.
            let mut tasks: Vec<Vec<&mut [u32]>> = Vec::new();
            if stride == 1 {
                squares
                    .par_chunks_mut(count)
                    .for_each_init(Envelope::default, |envelope, line| envelope.lower(line, ends));
                continue;
            }
            for block in squares.chunks_mut(count * stride) {
                let (first, width) = (tasks.len(), self.grid.cells[0]);
                tasks.resize_with(first + stride / width, Vec::new);
                block
                    .chunks_mut(width)
                    .enumerate()
                    .for_each(|(n, part)| tasks[first + n % (stride / width)].push(part));
            }
            tasks.into_par_iter().for_each(|mut rows| {
                let (mut envelope, mut line) = (Envelope::default(), vec![0; count]);
                for column in 0..rows[0].len() {
                    line.iter_mut().zip(&rows).for_each(|(value, row)| *value = row[column]);
                    envelope.lower(&mut line, ends);
                    rows.iter_mut().zip(&line).for_each(|(row, &value)| row[column] = value);
                }
            });
        }
        squares
    }
}

/// The lowest of the parabolas that stand on a line's values, after Felzenszwalb and Huttenlocher (2012): for each, its
/// place, its height, and the place from which it is the lowest.
#[derive(Default)]
struct Envelope(Vec<[i64; 3]>);

impl Envelope {
    fn lower(&mut self, line: &mut [u32], ends: [End; 2]) {
        let count = line.len() as i64;
        let copies = if ends[0] == End::Periodic { -1..=1 } else { 0..=0 };
        self.0.clear();
        if ends[0] == End::Wall {
            self.add(-1, 0);
        }
        for copy in copies {
            let near = (0..).zip(&*line).filter(|&(_, &height)| height < FAR);
            near.for_each(|(place, &height)| self.add(place + copy * count, height.into()));
        }
        if ends[1] == End::Wall {
            self.add(count, 0);
        }
        let mut rest = &self.0[..];
        for (x, value) in (0..).zip(line) {
            while rest.get(1).is_some_and(|&[.., from]| from <= x) {
                rest = &rest[1..];
            }
            *value =
                rest.first().map_or(FAR, |&[place, height, _]| ((x - place).pow(2) + height).min(FAR.into()) as u32);
        }
    }

    fn add(&mut self, place: i64, height: i64) {
        while let Some(&[other, its_height, its_from]) = self.0.last() {
            let from = (height + place * place - its_height - other * other).div_euclid(2 * (place - other)) + 1;
            if from > its_from {
                return self.0.push([place, height, from]);
            }
            self.0.pop();
        }
        self.0.push([place, height, i64::MIN]);
    }
}
