//! Passive scalars, which follow the flow after each step of any scheme.
//!
//! Advection takes Heun's two stages. Between them, Runge-Kutta-Legendre stages diffuse the increment, with the first
//! as a constant source. That is second order in time, and a steady state does not depend on the step.

use super::boundary::list::List;
use super::cut_cells::CutCells;
use super::legendre;
use super::physics::{Physics, Units};
use super::stability::GREATEST_STIFFNESS;
use super::state::State;
use super::step::Step;
use crate::backend::kernels::phase::Commit;
use crate::backend::kernels::scalar::{Carry, Diffuse, Exchange, Slopes, Survey, SurveyResults};
use crate::backend::{Device, Field};
use crate::case::Case;
use crate::geometry::{Forcing, Geometry, ScalarLaw, Stencils};
use crate::grid::Site;
use crate::{Error, Result};

/// In cell units, a velocity or a scalar past this has blown up. Sums of its square are still finite in f32.
pub(crate) const GREATEST_VALUE: f64 = 1e12;
/// The slopes or the three fields of the stages, and what the flow carries in.
const SCRATCH_FIELDS: usize = 4;
/// Probes make diffusion beside a solid slightly unsymmetric, which long runs of stages amplify. In pores a cell or two
/// wide that sets in between 5 and 20 times h²/κ, so steps beside solids are taken in pieces of this many.
const CELL_TIMES_BESIDE_SOLIDS: f64 = 3.0;
/// A step with a larger Courant number, as a fixed one may have, is taken in pieces.
const GREATEST_COURANT: f64 = 0.4;
/// Only a flow that is blowing up asks for more.
const MOST_PIECES: f64 = 1000.0;
/// The fields that scalars take on the device.
pub(crate) fn fields(case: &Case) -> usize {
    if case.scalars.is_empty() { 0 } else { case.scalars.len() + SCRATCH_FIELDS }
}

/// A scalar's wall law, as `geometry::ScalarLaw` describes it.
#[derive(Clone, Copy)]
struct Law {
    ghosts: List,
    inflows: List,
}

pub(crate) struct Scalar {
    pub name: String,
    /// Holds (value − `level`)/`unit`, so that f32 serves 300 ± 1 and 1e-30 alike. Linked cells hold their real cells'.
    pub values: Field,
    pub level: f64,
    pub unit: f64,
    diffusivity: f64,
    radius: f64,
    /// The longest stable piece of a step, times the diffusivity.
    longest: f64,
    law: Law,
    /// Without its constants, for increments.
    linear_law: Law,
    /// Puts the values that enter into the halo, and then zeros.
    entering: [List; 2],
}

pub(crate) struct Scalars {
    pub each: Vec<Scalar>,
    /// With the true cut cells, whatever walls the flow has.
    cells: CutCells,
    physics: Physics,
    pools: List,
    links: List,
    scratch: Field,
    carried: Field,
}

impl Scalar {
    fn new(
        device: &mut Device,
        case: &Case,
        n: usize,
        geometry: &Geometry,
        cells: &CutCells,
        units: &Units,
    ) -> Result<Self> {
        let (scalar, grid) = (&case.scalars[n], cells.grid);
        let ScalarLaw { ghosts, inflows, radius } = &geometry.scalars.laws[n];
        let real = || grid.span(0, 0).filter(|&at| geometry.cut.is_real(Site::Centre, at));
        let (mut values, mut least, mut most) = (vec![0.0; grid.len], f64::INFINITY, f64::NEG_INFINITY);
        for at in real() {
            let position = case.domain.position(grid.placed(Site::Centre.position(at)));
            let value = scalar.initial.at(position);
            if !value.is_finite() {
                let position = &position[..grid.dim];
                return Err(Error::Input(format!(
                    "the formula for `scalar.{n}.initial` gives {value} at {position:?}"
                )));
            }
            (values[grid.index(at)], least, most) = (value, least.min(value), most.max(value));
        }
        let (least, most) = (-device.comm.max(-least)?, device.comm.max(most)?);
        // Of the starting range, the value nearest to zero: a background of zero, or a uniform one, then stays exact.
        let level = least.max(0.0).min(most);
        let sizes = inflows.data.iter().map(|forcing| forcing.counted_from(level).abs());
        let unit = Some(device.comm.max(sizes.fold(most - least, f64::max))?).filter(|&unit| unit > 0.0).unwrap_or(1.0);
        real().map(|at| grid.index(at)).for_each(|i| values[i] = (values[i] - level) / unit);

        let mut list = |stencils: &Stencils<Forcing>| {
            let constants: Vec<f64> = stencils.data.iter().map(|forcing| forcing.counted_from(level) / unit).collect();
            List::new(device, cells, stencils, &constants)
        };
        let law = Law { ghosts: list(ghosts)?, inflows: list(inflows)? };
        let given = &geometry.openings.scalars[n];
        let entering = List::new(
            device,
            cells,
            given,
            &given.data.iter().map(|value| (value - level) / unit).collect::<Vec<_>>(),
        )?;
        let data = device.zeros(ghosts.targets.len().max(inflows.targets.len()).max(given.targets.len()))?;
        Ok(Self {
            name: scalar.name.clone(),
            values: device.upload(&values)?,
            level,
            unit,
            diffusivity: scalar.diffusivity / (units.length * units.speed),
            radius: *radius,
            longest: if case.solids.is_empty() { GREATEST_STIFFNESS / radius } else { CELL_TIMES_BESIDE_SOLIDS },
            law,
            entering: [entering, List { data, ..entering }],
            linear_law: Law { ghosts: List { data, ..law.ghosts }, inflows: List { data, ..law.inflows } },
        })
    }
}

impl Scalars {
    pub fn new(
        device: &mut Device,
        case: &Case,
        geometry: &Geometry,
        cells: &CutCells,
        physics: &Physics,
    ) -> Result<Self> {
        let (walls, mut cells) = (&geometry.scalars, *cells);
        if let Some([aperture, volume]) = &walls.cut {
            (cells.aperture, cells.volume) = (device.fractions(aperture)?, device.fractions(volume)?);
        }
        let each = (0..case.scalars.len()).map(|n| Scalar::new(device, case, n, geometry, &cells, &physics.units));
        let len = if case.scalars.is_empty() { 0 } else { cells.grid.len };
        let this = Self {
            each: each.collect::<Result<_>>()?,
            cells,
            physics: *physics,
            pools: List::new(device, &cells, &walls.pools, &[])?,
            links: List::new(device, &cells, &walls.links, &walls.links.data)?,
            scratch: device.zeros((SCRATCH_FIELDS - 1) * len)?,
            carried: device.zeros(len)?,
        };
        this.each.iter().for_each(|scalar| this.fill(device, this.links, scalar.values));
        Ok(this)
    }

    /// Follows the step that has just brought the flow to `state`.
    pub fn advance(&self, device: &mut Device, state: &State, step: &Step) {
        let Physics { flow, imposed_speed, .. } = self.physics;
        let is_moving = flow || imposed_speed > 0.0;
        let before = if flow { state.old_velocity } else { state.velocity };
        for scalar in &self.each {
            let for_advection = (step.length * step.speed / GREATEST_COURANT).clamp(1.0, MOST_PIECES);
            let for_diffusion = step.length * scalar.diffusivity / scalar.longest;
            let pieces = (for_advection.max(for_diffusion) - 1e-3).ceil();
            let length = step.length / pieces;
            for _ in 0..pieces as usize {
                if is_moving {
                    self.carry(device, scalar, before, 0.0, length);
                }
                let change = if scalar.diffusivity > 0.0 { self.diffuse(device, scalar, length) } else { self.carried };
                self.commit(device, scalar, change);
                if is_moving {
                    self.carry(device, scalar, state.velocity, -0.5, 0.5 * length);
                    self.commit(device, scalar, self.carried);
                }
            }
        }
    }

    /// Sets `carried` to `kept` times itself, plus what the flow brings over `step`.
    fn carry(
        &self,
        device: &mut Device,
        &Scalar { values, entering, .. }: &Scalar,
        velocity: Field,
        kept: f64,
        step: f64,
    ) {
        let (CutCells { launch, aperture, volume, grid, .. }, slopes, change) =
            (self.cells, self.scratch, self.carried);
        entering[0].combine(device, values);
        device.run(launch, Slopes { values, velocity, aperture, volume, slopes });
        for component in (0..grid.dim).map(|axis| self.cells.component(slopes, axis)) {
            self.cells.exchange_scalar(device, component);
            entering[1].combine(device, component);
        }
        device.run(launch, Carry { values, slopes, velocity, aperture, volume, change, kept, step });
        self.pool(device, change);
    }

    /// Returns the field that holds the increment over `step`, from diffusion and `carried`.
    fn diffuse(&self, device: &mut Device, scalar: &Scalar, step: f64) -> Field {
        let CutCells { launch, aperture, volume, .. } = self.cells;
        let stage = |device: &mut Device,
                     law: Law,
                     [last, older, source]: [Field; 3],
                     [last_weight, older_weight, source_weight]: [f64; 3],
                     factor: f64| {
            let (List { table, weights: terms, data: constants, .. }, flux_weight) =
                (law.inflows, factor * step * scalar.diffusivity);
            self.fill(device, law.ghosts, last);
            device.run(
                launch,
                Diffuse {
                    last,
                    older,
                    source,
                    aperture,
                    volume,
                    last_weight,
                    older_weight,
                    source_weight,
                    flux_weight,
                },
            );
            law.inflows.fetch(device, last);
            device.run(
                law.inflows.launch,
                Exchange { table, weights: terms, constants, values: last, change: older, flux_weight },
            );
            self.pool(device, older);
        };
        let [euler, mut last, mut older] = [0, 1, 2].map(|n| self.cells.component(self.scratch, n));
        stage(device, scalar.law, [scalar.values, euler, self.carried], [0.0, 0.0, 1.0], 1.0);
        let count = legendre::stages_for(step * scalar.diffusivity * scalar.radius);
        for j in 1..=count {
            let w = legendre::weights(j, count);
            // The increment starts from zero, whatever the two fields hold.
            let (older_weight, factor) = (if j > 2 { w.older } else { 0.0 }, if j > 1 { w.slope } else { 0.0 });
            stage(device, scalar.linear_law, [last, older, euler], [w.last, older_weight, w.slope + w.start], factor);
            (last, older) = (older, last);
        }
        last
    }

    fn commit(&self, device: &mut Device, scalar: &Scalar, change: Field) {
        device.run(self.cells.launch, Commit { change, phase: scalar.values });
        self.fill(device, self.links, scalar.values);
    }

    /// Sets the linked cells by a list, and fills the halo.
    fn fill(&self, device: &mut Device, list: List, values: Field) {
        list.combine(device, values);
        self.cells.exchange_scalar(device, values);
    }

    fn pool(&self, device: &mut Device, values: Field) {
        self.pools.pool(device, self.cells.open, values, true);
    }

    fn survey(&self, device: &mut Device, scalar: &Scalar, level: f64) -> Result<SurveyResults> {
        device.measure(
            self.cells.launch,
            Survey { values: scalar.values, volume: self.cells.volume, level, greatest: GREATEST_VALUE },
        )
    }

    /// The number of a scalar that has blown up.
    pub fn blown_up(&self, device: &mut Device) -> Result<Option<usize>> {
        for (n, scalar) in self.each.iter().enumerate() {
            if self.survey(device, scalar, 0.0)?.bad_values > 0.0 {
                return Ok(Some(n));
            }
        }
        Ok(None)
    }

    /// The scalars' columns of `series.csv`.
    pub fn columns(&self, device: &mut Device) -> Result<Vec<(String, f64)>> {
        let (cell, mut row) = (self.cells.grid.unit_volume(self.physics.units.length), Vec::new());
        for scalar in &self.each {
            // A reduction finds no maximum below zero, so the extremes are taken about the mean.
            let rough = self.survey(device, scalar, 0.0)?;
            let middle = f64::from((rough.excess / rough.volume) as f32);
            let sums = self.survey(device, scalar, middle)?;
            let [mean, min, max] = [sums.excess / sums.volume, -sums.most_below, sums.most_above]
                .map(|excess| scalar.level + scalar.unit * (middle + excess));
            let columns = [("integral", mean * sums.volume * cell), ("mean", mean), ("min", min), ("max", max)];
            row.extend(columns.map(|(kind, value)| (format!("{}_{kind}", scalar.name), value)));
        }
        Ok(row)
    }
}
