//! What the first slab asks of the others. They do their part of the work, and the first gathers the answer.

use std::collections::HashMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::case::Phase;
use crate::simulation::measure::cap;
use crate::simulation::measure::fields::{Quantity, QuantityMessage};
use crate::simulation::measure::render::View;
use crate::simulation::saved::{HostState, Part, Place};
use crate::simulation::worker::Worker;

#[derive(Serialize, Deserialize)]
pub(crate) enum Request {
    Advance { until: f64, max_steps: u64 },
    StepFraction(f64),
    ReadLayers(Part, Range<isize>),
    WriteLayers(Part, Range<isize>, Vec<f64>),
    ReadItems(Part, Range<isize>),
    WriteItems(Part, Range<isize>, HashMap<Place, f64>),
    Restore(Box<HostState>, Vec<Part>, bool),
    Traffic,
    Integrals,
    Cap(Phase),
    Render(Box<View>, Vec<[f32; 2]>),
    Block(#[serde(with = "QuantityMessage")] Quantity, [Range<isize>; 3]),
}

impl Request {
    pub fn serve(self, worker: &mut Worker) -> Result<()> {
        match self {
            Self::Advance { until, max_steps } => worker.advance(until, max_steps, &|| false)?,
            Self::StepFraction(fraction) => worker.solver.clock.fraction = fraction,
            Self::ReadLayers(part, layers) => _ = worker.storage().read_layers(&part, &layers)?,
            Self::WriteLayers(part, layers, values) => worker.storage().write_layers(&part, &layers, &values)?,
            Self::ReadItems(part, layers) => _ = worker.storage().read_items(&part, &layers)?,
            Self::WriteItems(part, layers, items) => worker.storage().write_items(&part, &layers, &items)?,
            Self::Restore(host, written, is_changed) => worker.restore(&host, &written, is_changed)?,
            Self::Traffic => _ = worker.take_traffic()?,
            Self::Integrals => _ = worker.integrals()?,
            Self::Cap(fluid) => _ = cap::measure(&mut worker.solver, fluid)?,
            Self::Render(view, samples) => _ = worker.render(&view, &samples)?,
            Self::Block(quantity, ranges) => _ = worker.block(quantity, ranges)?,
        }
        Ok(())
    }
}
