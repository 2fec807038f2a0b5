//! A case on a device, ready to step.

use arrayvec::ArrayVec;

use super::Stepper;
use super::clock::{Clock, STEPS_IN_BATCH, Step};
use super::conservative::Conservative;
use super::crew::{self, Order};
use super::draw::Easel;
use super::fields::{Footprint, Quantity};
use super::forces::Forces;
use super::memory;
use super::mesh::Mesh;
use super::physics::Physics;
use super::plan::Setup;
use super::saved::WallSites;
use super::scalars::Scalars;
use super::split::Split;
use super::state::State;
use super::steady::Steadiness;
use super::walls::Walls;
use crate::Result;
use crate::backend::{BackendChoice, Device, Precision};
use crate::case::{Case, FreeEnergy, Scheme};
use crate::team::ranks;

/// Where and how a [`Simulation`] runs. Start from `Options::default()`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// GPU or CPU.
    pub backend: BackendChoice,
    /// An adapter's index or a part of its name, as `meniscus devices` lists them. Several, with commas between,
    /// share the grid.
    pub device: Option<String>,
    /// f32 or f64.
    pub precision: Precision,
    /// The fewest slabs to split the grid into. There are more where a buffer would be too large for the device.
    pub slabs: Option<usize>,
    /// Lowers the devices' limit on the entries of a buffer.
    pub(crate) most_entries: Option<usize>,
    /// Treats slabs on one adapter as if each had its own.
    pub(crate) keeps_slabs_apart: bool,
}

/// A running case. Everything that goes in or comes out is in the case's units.
pub struct Simulation {
    pub(super) case: Case,
    pub(super) device: Device,
    pub(super) physics: Physics,
    pub(super) mesh: Mesh,
    pub(super) walls: Walls,
    pub(super) state: State,
    pub(super) scalars: Scalars,
    pub(super) forces: Forces,
    pub(super) sites: WallSites,
    pub(super) steadiness: Option<Steadiness>,
    /// When the fluid that enters was first seen on another open face.
    pub(crate) breakthrough_time: Option<f64>,
    /// The share of the box that a flow can pass through.
    pub(crate) connected_porosity: f64,
    pub(super) clock: Clock,
    pub(super) footprint: Footprint,
    /// The most that a pressure solve took in the last batch of steps.
    pub(super) pressure_iterations: f64,
    /// The most iterations and the worst miss of the batch under way, as far as the host has seen.
    pub(super) pressure_tally: [f64; 2],
    /// How much more than the conserved liquid lay inside C = 0 at the start, in cells.
    pub(super) first_surplus: Option<f64>,
    /// The largest size of C at the start, and at least 1.
    pub(super) first_peak: f64,
    /// The field that made the last call of `advance` fail.
    pub(crate) blown_up: Option<Quantity>,
    pub(super) scheme: Box<dyn Stepper>,
    pub(super) easel: Option<Easel>,
    /// Whether all slabs are at work on one order.
    pub(super) is_under_orders: bool,
    porosity: f64,
    pub(super) warnings: Vec<String>,
}

impl Simulation {
    /// Builds the geometry, puts the case on the chosen backend, and works out its starting state.
    pub fn new(case: &Case, options: &Options) -> Result<Self> {
        crew::start(case, options)
    }

    /// In one slab.
    pub(crate) fn on(case: &Case, device: Device) -> Result<Self> {
        let setup = Setup::new(case, device.precision)?;
        Self::with_setup(case, device, setup)
    }

    pub(super) fn with_setup(case: &Case, mut device: Device, setup: Setup) -> Result<Self> {
        let mut this = match Self::assemble(case, &mut device, setup) {
            Ok(this) => this,
            Err(error) => return device.conclude(Err(error)),
        };
        let outcome = this.begin();
        this.device.conclude(outcome).map(|()| this)
    }

    /// Takes the device once nothing more can fail.
    fn assemble(case: &Case, device: &mut Device, setup: Setup) -> Result<Self> {
        let Setup { mut geometry, physics, clock, phase, velocity, porosity, warnings } = setup;
        let mesh =
            Mesh::new(device, &geometry, physics.interface.map_or(FreeEnergy::Quartic, |interface| interface.energy))?;
        let walls = Walls::new(device, &mesh, &geometry, &physics)?;
        let scalars = Scalars::new(device, case, &geometry, &mesh, &physics)?;
        let footprint = Footprint::new(&geometry);
        let sites = WallSites::new(&geometry);
        let forces = Forces::new(device, &mesh, &geometry, &physics)?;
        let connected_porosity = geometry.connected_volume / mesh.slab.whole.count() as f64;
        let outlet_faces = std::mem::take(&mut geometry.openings.outlet_faces);
        drop(geometry);
        memory::release();

        let state = State::new(device, &mesh.grid, &physics)?;
        device.write(state.phase, &phase);
        let first_peak = device.team.largest(phase.iter().fold(1.0, |most: f32, c| most.max(c.abs())).into())?;
        drop(phase);
        for (axis, values) in velocity.into_iter().enumerate() {
            let values: Vec<f64> = values.into_iter().map(|u| f64::from(u) / physics.units.speed).collect();
            device.write(mesh.component(state.velocity, axis), &values);
        }
        mesh.exchange_vector(device, state.velocity);
        memory::release();
        let scheme: Box<dyn Stepper> = match physics.scheme {
            Scheme::Conservative => Box::new(Conservative::new(device, &mesh, &walls, &physics)?),
            Scheme::Explicit | Scheme::SemiImplicit => {
                Box::new(Split::new(device, &mesh, &walls, &outlet_faces, &physics, &state)?)
            }
        };
        scheme.start(device, &state)?;

        let mut case = case.clone();
        case.solver.tolerance = Some(physics.tolerance);
        if let Some((two_phase, interface)) = case.two_phase.as_mut().zip(physics.interface) {
            two_phase.mobility.get_or_insert(interface.mobility * physics.units.mobility());
        }
        Ok(Self {
            case,
            device: std::mem::take(device),
            is_under_orders: false,
            physics,
            mesh,
            walls,
            state,
            scalars,
            forces,
            sites,
            steadiness: None,
            breakthrough_time: None,
            connected_porosity,
            clock,
            footprint,
            pressure_iterations: 0.0,
            pressure_tally: [0.0; 2],
            first_surplus: None,
            first_peak,
            blown_up: None,
            scheme,
            easel: None,
            porosity,
            warnings,
        })
    }

    fn begin(&mut self) -> Result<()> {
        if let Some(tolerance) = self.case.time.steady {
            let fields = self.watched();
            self.steadiness = Some(Steadiness::new(&mut self.device, tolerance, self.mesh.grid.len, &fields)?);
        }
        self.look(&[])?;
        self.watch()
    }

    /// Takes a few steps towards the time `until`, at most `max_steps`, and lands on it exactly when it gets there.
    /// Call it in a loop. It fails if the solution blows up.
    pub fn advance(&mut self, until: f64, max_steps: u64) -> Result<()> {
        self.advance_unless(until, max_steps, || false)
    }

    /// The same, but it returns after any step at which it `is_called_off`. That leaves no mark on the rest of the run.
    pub(crate) fn advance_unless(
        &mut self,
        until: f64,
        max_steps: u64,
        is_called_off: impl Fn() -> bool + Sync,
    ) -> Result<()> {
        if max_steps == 0 || until.is_nan() || self.clock.time >= until {
            return Ok(());
        }
        let shares_process = self.slabs() > ranks::count();
        let mut batch = || {
            self.together(Order::Advance { until, max_steps }, |this| this.step_batch(until, max_steps, &is_called_off))
        };
        // Inside the pool, its threads are still awake from one kernel to the next. But slabs that waited for each
        // other there could hold them all.
        if shares_process { batch() } else { rayon::scope(|_| batch()) }
    }

    fn step_batch(&mut self, until: f64, max_steps: u64, is_called_off: impl Fn() -> bool) -> Result<()> {
        let mut batch = ArrayVec::<_, { STEPS_IN_BATCH as usize }>::new();
        for taken in 1..=max_steps {
            let step = self.clock.tick(until);
            batch.push((self.state, step));
            self.take_step(&step)?;
            if self.clock.is_due() || self.clock.time >= until {
                break;
            }
            if taken < max_steps && self.device.team.largest(is_called_off().into())? > 0.0 {
                return self.look(&batch);
            }
        }
        self.look(&batch)?;
        self.watch()
    }

    pub(super) fn take_step(&mut self, step: &Step) -> Result<()> {
        self.scheme.step(&mut self.device, &mut self.state, step)?;
        self.scalars.advance(&mut self.device, &self.state, step);
        Ok(())
    }

    /// Whether the fields are estimated to be within `time.steady` of their steady state. Never, without that key.
    pub fn is_steady(&self) -> bool {
        self.steadiness.as_ref().is_some_and(Steadiness::is_reached)
    }

    /// The case, with the values that the solver chose filled in.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// The simulated time.
    pub fn time(&self) -> f64 {
        self.clock.time
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.clock.steps
    }

    /// What the user should know of the set-up and of the run so far.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Adds a warning, unless it is there already.
    pub(crate) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// As a message names it.
    pub(crate) fn name_of(&self, quantity: Quantity) -> String {
        match quantity {
            Quantity::Phase => "phase".into(),
            Quantity::Velocity(_) => "velocity".into(),
            Quantity::Pressure => "pressure".into(),
            Quantity::FluidFraction => "fluid fraction".into(),
            Quantity::Scalar(n) => format!("scalar `{}`", self.case.scalars[n].name),
        }
    }

    pub(crate) fn last_step(&self) -> f64 {
        self.clock.last_step()
    }

    /// The longest step that is thought to be stable now, whether or not the case fixes one.
    pub(crate) fn step_limit(&self) -> f64 {
        self.clock.limit * self.physics.units.time()
    }

    /// The share of that limit which an automatic step takes.
    pub(crate) fn step_share(&self) -> f64 {
        self.clock.share
    }

    pub(crate) fn set_step_share(&mut self, share: f64) -> Result<()> {
        self.clock.share = share;
        self.together(Order::StepShare(share), |_| Ok(()))
    }

    pub(crate) fn backend(&self) -> &'static str {
        self.device.kind
    }

    pub(crate) fn device(&self) -> &str {
        &self.device.name
    }

    pub(crate) fn precision(&self) -> Precision {
        self.device.precision
    }

    /// The step that the run is heading for.
    pub(crate) fn full_step(&self) -> f64 {
        self.clock.full_step()
    }

    pub(crate) fn porosity(&self) -> f64 {
        self.porosity
    }
}
