//! One symmetric V-cycle, as a preconditioner. Solids reach it only as face coefficients.

use crate::Result;
use crate::backend::kernels::linear::{Bottom, BottomLevels, Coarsen, Diagonal, Finish, Prolong, Restrict, Smooth};
use crate::backend::{Device, Field, Fractions, Halo, Launch, Load, Route, Table};
use crate::grid::{Grid, TILE};
use crate::parallel::Slab;

/// Pairs of Jacobi steps on the last level, which has at most two cells along each axis.
const BOTTOM_PAIRS: usize = 2;
/// Levels of no more cells take one dispatch together, in a plane and in space. A GPU pays more for each dispatch.
const SMALL: [usize; 2] = [64, 512];
const SMALL_ON_GPU: usize = 4096;
/// A CPU holds a level of no more cells in cache, and so gains nothing from plain tiles. They do not change the answer.
const CACHED: usize = 1 << 19;

#[derive(Clone, Copy)]
pub(super) struct Level {
    pub launch: Launch,
    pub halo: Halo,
    /// Not zero in cells that may have an unknown.
    pub owned: Fractions,
    pub conductance: Field,
    pub inverse: Field,
    pub plain: Field,
    pub residual: Field,
    /// Holds the first Jacobi step when a cycle starts.
    pub first: Field,
    /// Holds the answer when it ends.
    pub answer: Field,
}

impl Level {
    /// Levels on these grids, end to end in the same fields.
    fn allocate(device: &mut Device, grids: &[Grid]) -> Result<Vec<Self>> {
        let len = grids.iter().map(|grid| grid.len).sum();
        let place = |start: &mut usize, grid: &Grid| {
            *start += grid.len;
            Some(Grid { origin: *start - grid.len + grid.origin, len, ..*grid })
        };
        let grids: Vec<Grid> = grids.iter().scan(0, place).collect();
        let mut owned = vec![0.0; len];
        grids.iter().for_each(|grid| grid.span(0, 0).for_each(|at| owned[grid.index(at)] = 1.0));
        let first = Self {
            launch: Launch::new(grids[0]),
            halo: Halo::of_periodic_ends(device, &grids[0])?,
            owned: device.fractions(&owned)?,
            conductance: device.zeros(grids[0].dim * len)?,
            inverse: device.zeros(len)?,
            plain: device.zeros(len / TILE)?,
            residual: device.zeros(len)?,
            first: device.zeros(len)?,
            answer: device.zeros(len)?,
        };
        Ok(grids.into_iter().map(|grid| Self { launch: Launch::new(grid), ..first }).collect())
    }

    fn smooth(&self, device: &mut Device, values: Field, smoothed: Field, weight: f64) {
        let (Self { conductance, inverse, plain, residual, .. }, launch) = (*self, self.launch.gated());
        self.halo.fill(device, launch, values);
        device.run(launch, Smooth { conductance, inverse, plain, residual, values, smoothed, weight });
    }
}

/// The first level that every slab holds whole. Each fills its own part, and fetches the rest.
#[derive(Clone, Copy)]
struct Gathered {
    level: usize,
    own: Grid,
    scalars: Route,
    vectors: Route,
}

pub(super) struct Multigrid {
    levels: Vec<Level>,
    /// Each level's grid over the whole box.
    wholes: Vec<Grid>,
    gathered: Option<Gathered>,
    first_small: usize,
    /// Describes the small levels.
    table: Table,
    /// Of two Jacobi steps: the Chebyshev pair that best damps the modes which the next level cannot hold.
    pub weights: [f64; 2],
}

impl Multigrid {
    pub fn new(device: &mut Device, slab: &Slab, finest: Level) -> Result<Self> {
        let grid = slab.whole;
        let most = if device.is_synchronous() { SMALL[grid.dim - 2] } else { SMALL_ON_GPU };
        let next = |grid: &Grid| grid.cells.iter().any(|&n| n > 2).then(|| grid.coarser());
        let (small, mut large): (Vec<Grid>, Vec<Grid>) =
            std::iter::successors(Some(grid.coarser()), next).partition(|grid| grid.count() <= most);
        let wholes = [&[grid], &large[..], &small[..]].concat();
        let (level, mut own) = ((slab.granule.ilog2() as usize).min(1 + large.len()), slab.own.coarser());
        for grid in large.iter_mut().take(level.saturating_sub(1)) {
            (*grid, own) = (own, own.coarser());
        }
        let mut levels = vec![finest];
        for grids in large.chunks(1).chain([&small[..]]) {
            levels.extend(Level::allocate(device, grids)?);
        }
        let mut gathered = None;
        if slab.is_decomposed() {
            let own = levels[level].launch.grid.part(own.layers());
            let [scalars, vectors] = [1, grid.dim].map(|count| Route::to_all(device, &own, Load::Components(count)));
            gathered = Some(Gathered { level, own, scalars: scalars?, vectors: vectors? });
        }
        let describe = |level: &Level| {
            let Grid { cells: [x, y, z], stride: [_, row, plane], origin, .. } = level.launch.grid;
            [x, y, z, row, plane, origin].map(|number| number as u32)
        };
        let first_small = 1 + large.len();
        let table = device.table(&levels[first_small..].iter().flat_map(describe).collect::<Vec<_>>())?;
        let lowest = 1.0 / grid.dim as f64;
        let (centre, offset) = (1.0 + 0.5 * lowest, (1.0 - 0.5 * lowest) * std::f64::consts::FRAC_1_SQRT_2);
        let weights = [1.0 / (centre + offset), 1.0 / (centre - offset)];
        Ok(Self { levels, wholes, gathered, first_small, table, weights })
    }

    /// The part of level `n` that lies under the finer level, and how to fetch the rest if there is any.
    fn under_finer(&self, n: usize) -> (Grid, Option<Gathered>) {
        let gathered = self.gathered.filter(|gathered| gathered.level == n);
        (gathered.map_or(self.levels[n].launch.grid, |gathered| gathered.own), gathered)
    }

    /// Rebuilds every level from the finest conductance.
    pub fn update(&self, device: &mut Device) {
        for (n, level) in self.levels[..=self.first_small].iter().enumerate() {
            let (grid, (part, gathered)) = (self.wholes[n], self.under_finer(n));
            if let Some(fine) = n.checked_sub(1).map(|n| &self.levels[n]) {
                let scale = std::array::from_fn(|a| match (grid.cells[a], self.wholes[n - 1].cells[a]) {
                    // Such a cell's only neighbour is itself.
                    (1, _) if grid.is_periodic(a) => 0.0,
                    (_, 1) => 1.0,
                    _ => 0.5,
                });
                device.run(
                    Launch::new(part).other(fine.launch.grid),
                    Coarsen { fine: fine.conductance, coarse: level.conductance, scale },
                );
                device.fetch(gathered.map(|gathered| gathered.vectors), level.conductance);
            }
            let Level { launch, conductance, owned, inverse, plain, .. } = *level;
            if n < self.first_small {
                let marks_plain = (!device.is_synchronous() || launch.grid.count() > CACHED).into();
                device.run(launch.everywhere(), Diagonal { conductance, owned, inverse, plain, marks_plain });
            } else {
                let (levels, last, periodic) = self.small_levels();
                device.run(launch.items(1), BottomLevels { levels, conductance, inverse, last, periodic });
            }
        }
    }

    /// Their table, the number of the last, and a bit for each periodic axis.
    fn small_levels(&self) -> (Table, usize, usize) {
        let grid = self.wholes[0];
        let periodic = (0..grid.dim).map(|a| usize::from(grid.is_periodic(a)) << a).sum();
        (self.table, self.levels.len() - 1 - self.first_small, periodic)
    }

    /// Leaves the preconditioned residual in `answer`, and its product with the residual in a register.
    pub fn cycle(&self, device: &mut Device, answer: Field, register: usize) {
        self.descend(device, 0);
        let Level { launch, halo, conductance, inverse, plain, residual, first, .. } = self.levels[0];
        halo.fill(device, launch.gated(), first);
        let finish =
            Finish { conductance, inverse, plain, residual, values: first, smoothed: answer, weight: self.weights[0] };
        device.run(launch.gated().results(register), finish);
        halo.fill(device, launch.gated(), answer);
    }

    /// A cycle from level `n` down, between its first and last Jacobi steps. Takes and leaves the values in `first`.
    fn descend(&self, device: &mut Device, n: usize) {
        let ([gentle, strong], level) = (self.weights, &self.levels[n]);
        let Level { launch, halo, conductance, inverse, plain, residual, first, answer, .. } = *level;
        let (coarse, (part, gathered)) = (&self.levels[n + 1], self.under_finer(n + 1));
        level.smooth(device, first, answer, strong);
        halo.fill(device, launch.gated(), answer);
        let restrict = Restrict {
            conductance,
            inverse,
            plain,
            residual,
            values: answer,
            coarse_inverse: coarse.inverse,
            coarse_residual: coarse.residual,
            coarse_values: coarse.first,
            weight: gentle,
        };
        device.run(Launch::new(part).other(launch.grid).gated(), restrict);
        for field in [coarse.residual, coarse.first] {
            device.fetch(gathered.map(|gathered| gathered.scalars), field);
        }
        if n + 1 == self.first_small {
            self.cycle_small_levels(device);
        } else {
            self.descend(device, n + 1);
            coarse.smooth(device, coarse.first, coarse.answer, gentle);
        }
        device.run(launch.other(part).gated(), Prolong { coarse: coarse.answer, values: answer });
        level.smooth(device, answer, first, strong);
    }

    fn cycle_small_levels(&self, device: &mut Device) {
        let (Level { launch, conductance, inverse, residual, first, answer, .. }, [gentle, strong]) =
            (self.levels[self.first_small], self.weights);
        let (levels, last, periodic) = self.small_levels();
        device.run(
            launch.items(1).gated(),
            Bottom {
                levels,
                conductance,
                inverse,
                residual,
                first,
                answer,
                gentle,
                strong,
                last,
                pairs: BOTTOM_PAIRS,
                periodic,
            },
        );
    }
}
