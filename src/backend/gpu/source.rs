//! Puts a kernel's whole WGSL together from its signature and its files, and packs the uniforms that it reads.

use std::fmt::Write;

use bytemuck::{Pod, Zeroable};

use crate::backend::call::Call;
use crate::backend::signature::{Argument, Kind, Over, Signature};
use crate::backend::{kernels, registers};
use crate::case::FreeEnergy;
use crate::grid::{FRACTION_UNIT, Grid, TILE};

pub(super) const GROUP: usize = 256;
/// A dispatch may have 65,535 groups along an axis, so larger ones fold into rows of this many.
pub(super) const GROUPS_IN_ROW: usize = 1 << 12;
/// Bindings below this are the launch, the parameters and the registers.
pub(super) const FIRST_STORAGE: usize = 3;

/// One compiled form of a kernel.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    pub name: &'static str,
    pub dim: usize,
    pub is_round: bool,
    pub tiled: bool,
    pub fills_halo: bool,
    pub energy: FreeEnergy,
    /// For each storage binding: the fields and tables, then the tiles, then the partial results.
    pub writable: Vec<bool>,
}

/// How the shaders of one device differ from those of another.
#[derive(Clone, Copy, Default)]
pub(super) struct Dialect {
    /// Whether storage that carries values between lanes needs the mark `@coherent`.
    pub marks_coherent: bool,
    /// Counts lanes and groups from the far end, so that a test can find a result that depends on their order.
    pub runs_backwards: bool,
}

impl Dialect {
    /// Metal and DX12 keep a group's view of storage whole at a barrier. Under Vulkan, an AMD card runs a group on two
    /// compute units with a cache each, and naga's barrier clears neither.
    pub fn of(api: wgpu::Backend) -> Self {
        Self { marks_coherent: api == wgpu::Backend::Vulkan, runs_backwards: false }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct GridUniform {
    pub cells: [u32; 3],
    pub len: u32,
    pub stride: [u32; 3],
    pub origin: u32,
}

impl From<Grid> for GridUniform {
    fn from(grid: Grid) -> Self {
        let narrow = |n: usize| n as u32;
        Self {
            cells: grid.cells.map(narrow),
            len: narrow(grid.len),
            stride: grid.stride.map(narrow),
            origin: narrow(grid.origin),
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LaunchUniform {
    pub grid: GridUniform,
    pub other: GridUniform,
    pub first: u32,
    pub count: u32,
    pub gated: u32,
    pub groups: u32,
    pub sums: u32,
    pub maxima: u32,
    pub layer: u32,
    pub halo: u32,
}

impl LaunchUniform {
    pub fn new(call: &Call) -> Self {
        let (launch, grid) = (call.launch, call.launch.grid);
        let range = match call.signature.over {
            Over::Cells => grid.tiles().start * TILE..grid.tiles().end * TILE,
            Over::Rows => grid.origin..grid.tiles().end * TILE,
            Over::Items => 0..launch.items,
            Over::Groups => 0..launch.items * GROUP,
        };
        Self {
            grid: grid.into(),
            other: launch.other.into(),
            first: range.start as u32,
            count: range.len() as u32,
            gated: launch.gated.into(),
            groups: if launch.halo > 0 { 1 } else { range.len().div_ceil(GROUP) as u32 },
            sums: call.signature.sums as u32,
            maxima: call.signature.maxima as u32,
            layer: grid.first as u32,
            halo: launch.halo as u32,
        }
    }
}

/// The words of `Params`, laid out by WGSL's rules.
pub(super) fn parameters(arguments: &[Argument]) -> Vec<u32> {
    let mut words = Vec::new();
    for argument in arguments {
        match *argument {
            Argument::Real(value) => words.push((value as f32).to_bits()),
            Argument::Count(count) => words.push(count as u32),
            Argument::Reals(values) => {
                words.resize(words.len().next_multiple_of(4), 0);
                words.extend(values.map(|value| (value as f32).to_bits()));
            }
            Argument::PerFluid(pair) => {
                words.resize(words.len().next_multiple_of(4), 0);
                words.extend([pair.liquid, pair.ambient, 0.0, 0.0].map(|value| (value as f32).to_bits()));
            }
            Argument::Read(_) | Argument::Write(_) | Argument::Table(_) | Argument::Fractions(_) => {}
        }
    }
    words
}

fn prelude(dim: usize, dialect: Dialect) -> String {
    let sizes = [("DIM", dim), ("TILE", TILE), ("GROUP", GROUP), ("GROUPS_IN_ROW", GROUPS_IN_ROW)];
    let constants =
        sizes.iter().chain(&registers::NAMES).map(|(name, value)| format!("const {name}: u32 = {value}u;\n"));
    let order = format!("const BACKWARDS: bool = {};\n", dialect.runs_backwards);
    constants.collect::<String>() + &order + shader!("common/launch")
}

pub(super) fn gather(dialect: Dialect) -> String {
    prelude(3, dialect) + shader!("entry/tree") + shader!("entry/gather")
}

pub(super) fn stamp() -> String {
    shader!("entry/stamp").into()
}

/// Changes with any shader.
pub(crate) fn checksum() -> u32 {
    let (mut hasher, dialect) = (crc32fast::Hasher::new(), Dialect::default());
    hasher.update((gather(dialect) + &stamp()).as_bytes());
    for signature in kernels::all() {
        for (energy, tiled) in [(FreeEnergy::Quartic, true), (FreeEnergy::Logarithmic, false)] {
            let variant = Variant {
                name: signature.name,
                dim: 3,
                is_round: false,
                tiled,
                fills_halo: !tiled && signature.can_fill_halo(),
                energy,
                writable: Vec::new(),
            };
            hasher.update(assemble(signature, &variant, dialect).as_bytes());
        }
    }
    hasher.finalize()
}

pub(super) fn assemble(signature: &Signature, variant: &Variant, dialect: Dialect) -> String {
    let (mut members, mut readers, mut storage) = (String::new(), String::new(), Vec::new());
    for &(name, kind) in signature.arguments {
        match kind {
            Kind::Read | Kind::Write => storage.push((name.to_owned(), "f32")),
            Kind::Table => storage.push((name.to_owned(), "u32")),
            Kind::Fractions => {
                storage.push((format!("{name}_words"), "u32"));
                readers += &format!(
                    "fn {name}(i: u32) -> f32 {{ return {FRACTION_UNIT:e} * half_of({name}_words[i / 2u], i); }}\n"
                );
            }
            Kind::Real => members += &format!("{name}: f32, "),
            Kind::Reals => members += &format!("{name}: vec3f, "),
            Kind::PerFluid => members += &format!("@align(16) @size(16) {name}: PerFluid, "),
            Kind::Count => members += &format!("{name}: u32, "),
        }
    }
    storage.extend(variant.tiled.then_some(("tiles".into(), "f32")));
    storage.extend((signature.results() > 0).then_some(("partials".into(), "f32")));

    let mut text = prelude(variant.dim, dialect) + &readers;
    let _ = writeln!(text, "const ROUND: bool = {};", variant.is_round);
    if !members.is_empty() {
        let _ = writeln!(text, "struct Params {{ {members}}}\n@group(0) @binding(1) var<uniform> params: Params;");
    }
    for (n, ((name, element), &writable)) in storage.iter().zip(&variant.writable).enumerate() {
        let access = if writable { "read_write" } else { "read" };
        let has_barriers = signature.over == Over::Groups || variant.fills_halo;
        let mark = if dialect.marks_coherent && writable && has_barriers { "@coherent " } else { "" };
        let _ = writeln!(
            text,
            "{mark}@group(0) @binding({}) var<storage, {access}> {name}: array<{element}>;",
            FIRST_STORAGE + n
        );
    }
    text += match variant.energy {
        FreeEnergy::Quartic => shader!("energy/quartic"),
        FreeEnergy::Logarithmic => shader!("energy/logarithmic"),
    };
    text.extend(signature.sources.iter().copied());
    if let Some((filled, _)) = signature.arguments.iter().rfind(|(_, kind)| variant.fills_halo && *kind == Kind::Write)
    {
        return text + &shader!("entry/filling").replace("FILLED", filled);
    }
    text += match signature.over {
        Over::Groups => return text + shader!("entry/groups"),
        Over::Rows => shader!("entry/rows"),
        Over::Cells if variant.tiled => shader!("entry/tiles"),
        Over::Cells | Over::Items => shader!("entry/all"),
    };
    if signature.results() > 0 {
        text.extend([&results(signature), shader!("entry/tree"), shader!("entry/results")]);
    } else {
        text += shader!("entry/no_results");
    }
    text + shader!("entry/main")
}

/// The struct of a reduction's results, and a function that lists its numbers in order.
fn results(signature: &Signature) -> String {
    let (mut members, mut numbers) = (String::new(), String::new());
    for &(name, len) in signature.named_results {
        if let Some(len) = len {
            members += &format!("{name}: array<f32, {len}>, ");
            numbers.extend((0..len).map(|n| format!("results.{name}[{n}], ")));
        } else {
            members += &format!("{name}: f32, ");
            numbers += &format!("results.{name}, ");
        }
    }
    format!(
        "const RESULTS: u32 = {}u;\nconst SUMS: u32 = {}u;\nstruct Results {{ {members}}}\n\
         fn listed_results() -> array<f32, RESULTS> {{ return array({numbers}); }}\n",
        signature.results(),
        signature.sums
    )
}
