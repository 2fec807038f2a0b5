//! The calls that every slab must make together. All else that is asked of a simulation, its first slab answers alone.

use std::collections::HashMap;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::case::Phase;
use crate::scheme::fields::QuantityMessage;
use crate::scheme::{Host, Part, Place, Quantity, Shot, Simulation};
use crate::team::Traffic;

#[derive(Serialize, Deserialize)]
pub(in crate::scheme) enum Order {
    Advance { until: f64, max_steps: u64 },
    StepShare(f64),
    ReadLayers(Part, Range<isize>),
    WriteLayers(Part, Range<isize>, Vec<f64>),
    ReadItems(Part, Range<isize>),
    WriteItems(Part, Range<isize>, HashMap<Place, f64>),
    Restore(Box<Host>, Vec<Part>, bool),
    Traffic,
    Diagnostics,
    Cap(Phase),
    Draw(Box<Shot>, Vec<[f32; 2]>),
    Block(#[serde(with = "QuantityMessage")] Quantity, [Range<isize>; 3]),
}

impl Order {
    pub(super) fn carry_out(self, slab: &mut Simulation) -> Result<()> {
        match self {
            Self::Advance { until, max_steps } => slab.advance(until, max_steps),
            Self::StepShare(share) => slab.set_step_share(share),
            Self::ReadLayers(part, layers) => slab.read_layers(&part, layers).map(drop),
            Self::WriteLayers(part, layers, values) => slab.write_layers(&part, layers, &values),
            Self::ReadItems(part, layers) => slab.read_items(&part, layers).map(drop),
            Self::WriteItems(part, layers, items) => slab.write_items(&part, layers, &items),
            Self::Restore(host, written, is_changed) => slab.restore(&host, &written, is_changed),
            Self::Traffic => slab.take_traffic().map(drop),
            Self::Diagnostics => slab.diagnostics().map(drop),
            Self::Cap(fluid) => slab.cap(fluid).map(drop),
            Self::Draw(shot, samples) => slab.draw(&shot, &samples).map(drop),
            Self::Block(quantity, ranges) => slab.block(quantity, ranges).map(drop),
        }
    }
}

impl Simulation {
    /// Does `work` on every slab. `order` must name the method that calls this.
    pub(in crate::scheme) fn together<T>(
        &mut self,
        order: Order,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.device.team.is_alone() || self.is_under_orders {
            return work(self);
        }
        if self.device.team.me == 0 {
            self.device.team.give_order(&order);
        }
        self.is_under_orders = true;
        let outcome = work(self);
        self.is_under_orders = false;
        self.device.conclude(outcome)
    }

    /// What the busiest slab has sent since the last call.
    pub(crate) fn take_traffic(&mut self) -> Result<Traffic> {
        self.together(Order::Traffic, |this| {
            let own = Traffic { waits: this.device.take_waits(), ..std::mem::take(&mut this.device.team.traffic) };
            Ok(this.device.team.gather(own)?.into_iter().max_by_key(|traffic| traffic.bytes).unwrap_or(own))
        })
    }

    /// How many slabs the grid is split into.
    pub(crate) fn slabs(&self) -> usize {
        self.device.team.size()
    }
}
