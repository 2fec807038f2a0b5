//! From a kernel's call to dispatches: the kernel, and for a reduction the gathering of its groups' partial results.

use arrayvec::ArrayVec;

use super::Gpu;
use super::buffer::{STORAGE, buffer};
use super::context::lock;
use super::pipelines::{Bound, Pipeline, part};
use super::source::{self, LaunchUniform, Variant};
use crate::backend::call::Call;
use crate::backend::meter::counted_bytes;
use crate::backend::signature::{Argument, Over};
use crate::backend::{Field, Precision};
use crate::case::FreeEnergy;

/// WebGPU's default limit on the storage buffers of a kernel.
const MOST_BUFFERS: usize = 8;

/// What a bind group is made for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Binding {
    Kernel(&'static str, FreeEnergy, ArrayVec<Field, MOST_BUFFERS>),
    Gather(Gather),
}

/// Where `shaders/entry/gather.wgsl` takes a reduction's parts from, and where it puts them together.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Gather {
    GroupsToRegisters,
    /// The field holds each result for each slab, with the slabs running fastest.
    GroupsToSlabs(Field),
    SlabsToRegisters(Field),
}

impl Gpu {
    /// Runs a kernel. Any results stay in parts, one for each group.
    pub(super) fn launch(&mut self, call: &Call) -> LaunchUniform {
        let launch = LaunchUniform::new(call);
        let (groups, results) = (launch.groups as usize, call.signature.results());
        if 4 * groups * results > self.partials.size() as usize {
            self.partials = buffer(&self.context.device, 4 * groups * results, STORAGE);
            self.bound.clear();
        }
        #[cfg(test)]
        if self.context.faults.spoilt_kernel == Some(call.signature.name) {
            return launch;
        }
        if groups > 0 {
            let (bound, bytes) = (self.bind_kernel(call), counted_bytes(call, Precision::F32, [1.0, 1.0, 0.0]));
            lock(&self.context.stream).push(bound, groups, &launch, &source::parameters(call.arguments), bytes);
        }
        launch
    }

    /// Merges `launch.groups` parts of each result. Result n goes to the entry `first + n * gap`.
    pub(super) fn gather(&mut self, way: Gather, launch: &LaunchUniform, [first, gap]: [usize; 2]) {
        let bound = self.bound_or(Binding::Gather(way), |this| {
            let (context, buffers) = (&this.context, lock(&this.buffers));
            let whole = |field: Field| part(&buffers[field.buffer], 4 * field.offset, 4 * field.len);
            let (partials, registers) = (this.partials.as_entire_binding(), this.registers.as_entire_binding());
            let (storage, registers) = match way {
                Gather::GroupsToRegisters => (vec![partials, registers], None),
                Gather::GroupsToSlabs(parts) => (vec![partials, whole(parts)], Some(&this.registers)),
                Gather::SlabsToRegisters(parts) => (vec![whole(parts), registers], None),
            };
            let variant = Variant {
                name: "gather",
                dim: 3,
                is_round: false,
                tiled: false,
                fills_halo: false,
                energy: FreeEnergy::Quartic,
                writable: vec![true; 2],
            };
            let pipeline = this.compiled(variant, |_| source::gather(context.dialect));
            pipeline.bind(&context.device, &this.uniforms, registers, storage)
        });
        let into_registers = !matches!(way, Gather::GroupsToSlabs(_));
        lock(&self.context.stream).push(bound, 1, launch, &[first as u32, gap as u32, into_registers.into()], 0.0);
    }

    fn bind_kernel(&mut self, call: &Call) -> Bound {
        let (signature, energy) = (call.signature, call.launch.energy);
        let tiles = call.launch.tiles.filter(|_| signature.over == Over::Cells);
        let fields: ArrayVec<_, _> = call.arguments.iter().filter_map(Argument::field).chain(tiles).collect();
        self.bound_or(Binding::Kernel(signature.name, energy, fields.clone()), |this| {
            // WebGPU forbids reading one part of a buffer as read-only while another part is writable.
            let is_written =
                |buffer| call.arguments.iter().any(|a| matches!(a, Argument::Write(f) if f.buffer == buffer));
            let mut writable: Vec<bool> = fields.iter().map(|field| is_written(field.buffer)).collect();
            let (context, buffers) = (&this.context, lock(&this.buffers));
            let mut storage: Vec<_> =
                fields.iter().map(|f| part(&buffers[f.buffer], 4 * f.offset, 4 * f.len)).collect();
            if signature.results() > 0 {
                writable.push(true);
                storage.push(this.partials.as_entire_binding());
            }
            let (dim, is_round) = (call.launch.grid.dim, call.launch.grid.is_round && signature.has_rings);
            let variant = Variant {
                name: signature.name,
                dim,
                is_round,
                tiled: tiles.is_some(),
                fills_halo: call.launch.halo > 0,
                energy,
                writable,
            };
            let pipeline = this.compiled(variant, |variant| source::assemble(signature, variant, context.dialect));
            pipeline.bind(&context.device, &this.uniforms, Some(&this.registers), storage)
        })
    }

    fn bound_or(&mut self, binding: Binding, bind: impl FnOnce(&Self) -> Bound) -> Bound {
        if let Some(bound) = self.bound.get(&binding) {
            return bound.clone();
        }
        let bound = bind(self);
        self.bound.insert(binding, bound.clone());
        bound
    }

    fn compiled(&self, variant: Variant, text: impl FnOnce(&Variant) -> String) -> Pipeline {
        let compile = |it: &Variant| Pipeline::compile(&self.context.device, it.name, text(it), &it.writable);
        lock(&self.context.compiled).entry(variant).or_insert_with_key(compile).clone()
    }
}
