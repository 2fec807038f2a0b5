//! What a run does when it blows up: try again with a smaller step, or else find the cause and save what was sound.

use super::fallback::MARGIN;
use super::{Run, wants_stop};
use crate::case::Scheme;
use crate::output::{place_label, rounded};
use crate::simulation::{Quantity, Simulation};
use crate::{Error, Result};

/// An automatic step is halved down to this fraction of its limit.
const LEAST_FRACTION: f64 = 1.0 / 32.0;

struct BlowUp {
    field: String,
    cell: [usize; 3],
    step: u64,
    time: f64,
}

impl BlowUp {
    /// Of a simulation whose `field` has blown up.
    fn new(simulation: &Simulation, field: Quantity, cell: [usize; 3]) -> Self {
        Self {
            field: field.label(|n| &simulation.case().scalars[n].name),
            cell,
            step: simulation.steps(),
            time: simulation.time(),
        }
    }

    fn describe(&self, simulation: &Simulation) -> String {
        let (Self { field, step, .. }, place) = (self, place_label(&simulation.case().domain, self.cell));
        format!("the {field} blew up near {place} by step {step}, at t = {}", rounded(self.time))
    }
}

impl Run<'_> {
    /// Gives a simulation to go on with, or the error that ends the run.
    pub(super) fn recover(&mut self, mut failed: Simulation, field: Quantity) -> Result<Simulation> {
        let cell = peak(&mut failed, field)?;
        let (mut blow_up, fraction, step) =
            (BlowUp::new(&failed, field, cell), failed.step_fraction(), failed.last_step());
        let what = format!("the {} blew up by step {}, at t = {}", blow_up.field, blow_up.step, rounded(blow_up.time));
        // Its scratch fields are spoilt too, and there may be no room for two.
        drop(failed);
        let mut simulation = Simulation::new(&self.case, self.options)?;
        self.fallback.forget_candidate();
        self.fallback.trusted.load(&mut simulation)?;
        self.schedule = self.fallback.trusted.schedule(&self.case, self.position.end(self.whole))?;
        simulation.set_step_fraction(fraction)?;

        if self.case.time.step.is_none() && fraction > LEAST_FRACTION {
            simulation.set_step_fraction(0.5 * fraction)?;
            simulation.warn(format!(
                "{what}; the run went back to step {}, and on with 1/{} of the automatic step",
                simulation.steps(),
                2.0 / fraction
            ));
            if self.checkpoints.latest().is_some() {
                self.write_checkpoint(&mut simulation)?;
            }
            self.rewind(&mut simulation)?;
            return Ok(simulation);
        }

        self.progress.say(&format!("The {}. Going over the last steps again to find where", &what["the ".len()..]));
        self.replay(&mut simulation, self.sound_steps.saturating_sub(MARGIN))?;
        self.write_checkpoint(&mut simulation)?;
        let remedy = remedy(&simulation, step);
        if let Some(closer) = self.trace(&mut simulation, blow_up.step)? {
            blow_up = closer;
        }
        Err(Error::Run(format!("{}. {remedy}", blow_up.describe(&simulation))))
    }

    /// Takes the same steps as before, up to this one, and writes nothing.
    fn replay(&mut self, simulation: &mut Simulation, last: u64) -> Result<()> {
        loop {
            let (steps, step) = (simulation.steps(), simulation.full_step());
            self.schedule.take_due(simulation.time(), steps, step);
            if steps >= last || wants_stop(self.voice.watcher) || self.schedule.is_over(simulation.time(), steps) {
                return Ok(());
            }
            let stop = self.schedule.next_stop(step);
            simulation.advance(stop.time, stop.step.min(last) - steps)?;
        }
    }

    /// Finds the step at which a field fails, and where it was largest just before. Soon after, it is lost everywhere.
    fn trace(&mut self, simulation: &mut Simulation, last: u64) -> Result<Option<BlowUp>> {
        let scalars = (0..self.case.scalars.len()).map(Quantity::Scalar);
        let fields: Vec<_> = [Quantity::Phase, Quantity::Velocity(0)].into_iter().chain(scalars).collect();
        let (mut cells, watcher) = (Vec::new(), self.voice.watcher);
        for step in (self.sound_steps..=last).take_while(|_| !wants_stop(watcher)) {
            let outcome = self.replay(simulation, step);
            if let Some(field) = simulation.blown_up() {
                // Before the first step, the largest value says nothing.
                let before = fields.iter().zip(cells).find(|&(&it, _)| it == field && simulation.steps() > 1);
                let cell = before.map_or_else(|| peak(simulation, field), |(_, cell)| Ok(cell))?;
                return Ok(Some(BlowUp::new(simulation, field, cell)));
            }
            outcome?;
            cells = fields.iter().map(|&field| peak(simulation, field)).collect::<Result<_>>()?;
        }
        Ok(None)
    }
}

/// The cell where a field is largest, or the first where it is not finite. A velocity stands for all its components.
fn peak(simulation: &mut Simulation, field: Quantity) -> Result<[usize; 3]> {
    let (dim, cells) = (simulation.case().domain.dim, simulation.case().domain.cells);
    let components =
        if let Quantity::Velocity(_) = field { (0..dim).map(Quantity::Velocity).collect() } else { vec![field] };
    let mut peak = (0.0, [0; 3]);
    for (z, &component) in (0..cells[2]).flat_map(|z| components.iter().map(move |it| (z, it))) {
        for (n, value) in simulation.slice(component, 2, z)?.into_iter().enumerate() {
            let size = if value.is_finite() { value.abs() } else { f64::INFINITY };
            if size > peak.0 {
                peak = (size, [n % cells[0], n / cells[0], z]);
            }
        }
    }
    Ok(peak.1)
}

/// For a simulation that is still sound, and will blow up in a step of this length.
fn remedy(simulation: &Simulation, step: f64) -> String {
    let (case, limit) = (simulation.case(), simulation.step_limit());
    let mut others = vec!["more cells"];
    others.extend(case.two_phase.as_ref().map(|_| "a larger `interface.thickness`"));
    others.extend((case.solver.scheme != Scheme::Conservative).then_some("the default `solver.scheme`"));
    let others = others.join(", or ");
    match case.time.step {
        Some(fixed) if fixed > limit => format!(
            "`time.step` is {}, and the stable limit is about {}: lower it, or remove it to have it chosen",
            rounded(fixed),
            rounded(limit)
        ),
        Some(_) => format!("Try a `time.step` below {} or none, or {others}", rounded(0.5 * step)),
        None => {
            format!(
                "A step {} times smaller did not help: check the case there, and try {others}",
                LEAST_FRACTION.recip()
            )
        }
    }
}
