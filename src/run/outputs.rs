//! The files that grow as a run goes on.

use super::schedule::{Due, Tally};
use crate::Result;
use crate::output::{Fields, Folder, Frames, Series};
use crate::simulation::Simulation;

pub(super) struct Outputs {
    pub series: Series,
    pub fields: Fields,
    frames: Frames,
}

impl Outputs {
    pub fn new(folder: &Folder, simulation: &Simulation) -> Self {
        let case = simulation.case();
        let fields = Fields::new(folder, &case.domain, &case.scalars, simulation.precision());
        Self { series: Series::new(folder), fields, frames: Frames::new(folder) }
    }

    /// Goes on from a checkpoint, and removes what was written after it.
    pub fn rewind(
        &mut self,
        [series, _, frames]: [Tally; 3],
        field_times: &[f64],
        simulation: &mut Simulation,
    ) -> Result<()> {
        if !self.series.rewind(series.last_step)? {
            simulation
                .warn(format!("rows of series.csv up to step {} were gone when the run resumed", simulation.steps()));
        }
        self.fields.rewind(field_times)?;
        self.frames.rewind(frames.count)
    }

    pub fn write(&mut self, due: Due, simulation: &mut Simulation) -> Result<()> {
        if due.series {
            self.series.write(&simulation.diagnostics()?)?;
        }
        if due.fields {
            self.fields.write(simulation.time(), |quantity, z| simulation.slice(quantity, 2, z))?;
        }
        if due.frames {
            self.frames.write(simulation)?;
        }
        Ok(())
    }
}
