//! Conjugate gradients with a multigrid preconditioner, for Σ conductance · (q − neighbour) = r.
//!
//! The convergence test lives in the registers. A GPU is sent a budget of iterations, learnt from earlier solves, and
//! skips those that it does not need, so that a solve reads nothing back. If the budget runs out, the device halts with
//! the solve half done. The next solve without a budget takes that one up, so the answer never depends on a budget.

use super::multigrid::{Level, Multigrid};
use crate::Result;
use crate::backend::kernels::linear::{Apply, Descend, Direction, Tally};
use crate::backend::registers::{self, ALIGNMENT, CURVATURE, HALTED, ITERATIONS, MOST_ITERATIONS, RESIDUAL};
use crate::backend::{Device, Field, Fractions, Halo, Launch};
use crate::grid::TILE;
use crate::parallel::Slab;

const ITERATION_LIMIT: usize = 1000;

/// The fields of a solve. Their contents need not last from one solve to the next.
#[derive(Clone, Copy)]
pub(crate) struct Workspace {
    pub conductance: Field,
    pub inverse: Field,
    pub solution: Field,
    pub residual: Field,
    /// The first Jacobi step from zero, which comes with the residual.
    pub smoothed: Field,
    pub direction: Field,
    pub spare: Field,
}

/// Lets a solve stop short of its target, where the correction is small beside the flow.
#[derive(Clone, Copy, Default)]
pub(crate) struct Leniency {
    /// The error that may stay in the flow, as a part of it, by their kinetic energies.
    pub tolerance: f64,
    /// The part of the first residual that may stay in any case.
    pub most_left: f64,
}

pub(crate) struct Poisson {
    pub work: Workspace,
    /// The conductance in each tile that has only one, and otherwise 0.
    pub plain: Field,
    launch: Launch,
    multigrid: Multigrid,
    /// `None` while the host checks after each iteration.
    budget: Option<usize>,
}

impl Poisson {
    pub fn new(device: &mut Device, slab: &Slab, launch: Launch, owned: Fractions, work: Workspace) -> Result<Self> {
        let Workspace { conductance, inverse, residual, smoothed: first, spare: answer, .. } = work;
        let halo = Halo::of_periodic_ends(device, &launch.grid)?;
        let plain = device.zeros(launch.grid.len / TILE)?;
        let finest = Level { launch, halo, owned, conductance, inverse, plain, residual, first, answer };
        Ok(Self { work, plain, launch, multigrid: Multigrid::new(device, slab, finest)?, budget: None })
    }

    /// Takes up a new conductance.
    pub fn update(&self, device: &mut Device) {
        self.multigrid.update(device);
    }

    /// The weight of the Jacobi step in `smoothed`.
    pub fn first_weight(&self) -> f64 {
        self.multigrid.weights[0]
    }

    /// Needs the residual of a zero solution, its Jacobi step, and the registers from `ENERGY` to `ENOUGH`.
    pub fn solve(&self, device: &mut Device, leniency: Leniency) -> Result<()> {
        match self.budget {
            Some(budget) => (0..budget).for_each(|iteration| self.iterate(device, iteration, leniency)),
            None => self.iterate_while_watching(device, leniency)?,
        }
        let may_halt = self.budget.is_some().into();
        device.run(self.launch.items(1).results(MOST_ITERATIONS), Tally { ceiling: 1e30, may_halt });
        Ok(())
    }

    fn iterate_while_watching(&self, device: &mut Device, leniency: Leniency) -> Result<()> {
        let mut registers = device.registers()?;
        if registers[HALTED] > 0.0 {
            registers[HALTED] = 0.0;
            device.set_registers(&registers);
        }
        for iteration in registers[ITERATIONS] as usize..ITERATION_LIMIT {
            if registers::converged(&registers) || !registers[RESIDUAL].is_finite() {
                break;
            }
            self.iterate(device, iteration, leniency);
            registers = device.registers()?;
        }
        Ok(())
    }

    fn iterate(&self, device: &mut Device, iteration: usize, leniency: Leniency) {
        let Workspace { conductance, inverse, solution, residual, smoothed, direction, spare } = self.work;
        let (launch, weight) = (self.launch.gated(), self.first_weight());
        let (now, before) = (ALIGNMENT[iteration % 2], ALIGNMENT[iteration.saturating_sub(1) % 2]);
        if iteration == 0 {
            self.multigrid.cycle(device, direction, now);
        } else {
            self.multigrid.cycle(device, spare, now);
            device.run(launch, Direction { smoothed: spare, direction, now, before });
        }
        let (image, [tolerance, most_left]) = (spare, [leniency.tolerance, leniency.most_left].map(|it| it * it));
        device.run(
            launch.results(CURVATURE),
            Apply { conductance, inverse, plain: self.plain, values: direction, image },
        );
        device.run(
            launch.results(RESIDUAL),
            Descend { direction, image, inverse, solution, residual, smoothed, weight, tolerance, most_left, now },
        );
    }

    pub fn budget(&self) -> Option<usize> {
        self.budget
    }

    /// Takes up a budget that was learnt earlier, perhaps on another device.
    pub fn set_budget(&mut self, device: &Device, budget: Option<usize>) {
        self.budget = budget.filter(|&budget| !device.is_synchronous() && budget <= ITERATION_LIMIT);
    }

    /// Sets the budget from the most iterations and the worst miss of the last solves.
    pub fn learn(&mut self, device: &Device, [most, worst_miss]: [f64; 2]) {
        let most = most as usize;
        let enough = (most + most / 4 + 1).max(self.budget.unwrap_or(0).saturating_sub(1)).min(ITERATION_LIMIT);
        self.budget = (!device.is_synchronous() && most > 0 && worst_miss <= 1.0).then_some(enough);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::backend::kernels::flow::Divergence;
    use crate::grid::{End, Grid};

    /// The share of the tiles that are plain, and the solution for a random flow in two layers.
    fn solve(grid: Grid, keeps_marks: bool) -> (f64, Vec<f64>) {
        // A small grid has such tiles only on a GPU, which this device is taken for.
        let (mut device, mut random) = (Device::counting().0, fastrand::Rng::with_seed(1));
        let mut cells = vec![0.0; grid.len];
        grid.span(0, 0).for_each(|at| cells[grid.index(at)] = 1.0);
        let [mut open, mut faces, mut flow] = [(); 3].map(|()| vec![0_f32; grid.dim * grid.len]);
        for face in grid.inner_faces() {
            let is_light = grid.coordinates(face % grid.len)[1] > 8;
            (open[face], faces[face], flow[face]) = (1.0, if is_light { 831.7 } else { 1.0 }, random.f32());
        }
        let [owned, aperture] = [cells, open].map(|values| device.fractions(&values).unwrap());
        let [conductance, velocity] = [faces, flow].map(|values| device.upload(&values).unwrap());
        let [inverse, solution, residual, smoothed, direction, spare] =
            [(); 6].map(|()| device.zeros(grid.len).unwrap());
        let work = Workspace { conductance, inverse, solution, residual, smoothed, direction, spare };
        let launch = Launch::new(grid);
        let poisson = Poisson::new(&mut device, &Slab::all_of(grid), launch, owned, work).unwrap();
        poisson.update(&mut device);
        if !keeps_marks {
            device.write(poisson.plain, &vec![0.0; poisson.plain.len]);
        }
        let (weight, tolerance, noise) = (poisson.first_weight(), 1e-3, 0.0);
        let start = Divergence { velocity, aperture, inverse, residual, solution, smoothed, weight, tolerance, noise };
        device.run(launch.results(registers::ENERGY), start);
        poisson.solve(&mut device, Leniency::default()).unwrap();
        let marks = device.read(poisson.plain, grid.tiles()).unwrap();
        let share = marks.iter().filter(|&&mark| mark > 0.0).count() as f64 / marks.len() as f64;
        (share, device.read(solution, 0..grid.len).unwrap())
    }

    #[test]
    fn plain_tiles_leave_the_answer_as_it_is() {
        for (dim, cells) in [(2, [90, 41, 1]), (3, [70, 21, 19])] {
            let [plain, full] = [true, false].map(|keeps| solve(Grid::new(dim, cells, [[End::Wall; 2]; 3]), keeps));
            assert!(plain.0 > 0.1 && full.0 == 0.0, "{} and {} of the tiles are plain", plain.0, full.0);
            assert!(plain.1 == full.1 && plain.1.iter().any(|&q| q != 0.0), "{cells:?}");
        }
    }
}
