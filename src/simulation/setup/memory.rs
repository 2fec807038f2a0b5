//! How much memory a case needs, worked out before any of it is taken.

use std::collections::BTreeMap;

use indicatif::HumanBytes;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

use crate::backend::{AdapterKind, Device, Precision};
use crate::case::{Case, PressureSolver, Scheme};
use crate::geometry::Geometry;
use crate::grid::{End, Grid, TILE};
use crate::parallel::{Slab, ranks};
use crate::scheme::paper::Paper;
use crate::scheme::physics::Physics;
use crate::scheme::scalars;
use crate::scheme::state::{SCRATCH_FIELDS, State, extra_scratch_fields};
use crate::{Error, Result, geometry};

/// For each entry of a field, the host's bytes while it builds the geometry.
const SETUP_BYTES: usize = 36;

/// The bytes of all fields over all slabs.
fn fields(case: &Case, whole: Grid, precision: Precision, slabs: usize) -> usize {
    let physics = Physics::new(case, 0.0, 0.0, precision);
    let is_open = whole.ends.as_flattened().iter().any(|end| end.is_open());
    let mut count = State::fields(&physics).iter().sum::<usize>() + scalars::fields(case);
    count += if physics.scheme == Scheme::Conservative {
        SCRATCH_FIELDS + extra_scratch_fields(&physics)
    } else {
        Paper::fields(&physics, is_open)
    };
    count += case.time.steady.map_or(0, |_| whole.dim + usize::from(physics.interface.is_some()) + case.scalars.len());
    let has_levels = physics.scheme == Scheme::Conservative || physics.pressure == PressureSolver::Multigrid;
    let levels = std::iter::successors(Some(whole.coarser()), |grid| (grid.count() > 1).then(|| grid.coarser()));
    let coarse: usize = levels.filter(|_| has_levels).map(|grid| grid.len).sum();
    let transposed = usize::from(slabs > 1 && Paper::transforms(&physics)) * whole.len;
    let (len, real) = (entries(whole, slabs), precision.bytes());
    let marks = usize::from(has_levels) * (len + coarse) / TILE;
    (count * len + (whole.dim + 4) * coarse + marks + transposed) * real + 2 * ((whole.dim + 1) * len + coarse)
}

/// Of a scalar field over all slabs, with their margins.
fn entries(whole: Grid, slabs: usize) -> usize {
    let count = whole.layers().end;
    let slab = |n: isize| Slab::new(whole, n * count / slabs as isize..(n + 1) * count / slabs as isize, slabs).own.len;
    (0..slabs as isize).map(slab).sum()
}

/// The bytes of a run, leaving out the stencils of solids, which only the geometry can tell.
pub(crate) fn least(case: &Case, whole: Grid, precision: Precision, slabs: usize) -> usize {
    let walls = |axis: usize| whole.ends[axis].iter().filter(|&&end| end == End::Wall).count();
    let ghosts: usize = (0..whole.dim).map(|axis| walls(axis) * whole.count() / whole.cells[axis]).sum();
    // A ghost cell and its ghost faces have two donors each.
    let [words, reals] = [4 + 6 * (whole.dim - 1), 12 + 4 * (whole.dim - 1)];
    fields(case, whole, precision, slabs) + ghosts * (4 * words + precision.bytes() * reals)
}

/// The bytes of a run in one slab.
pub(crate) fn exact(case: &Case, geometry: &Geometry, precision: Precision) -> usize {
    let real = precision.bytes();
    fields(case, geometry.cut.grid, precision, 1)
        + geometry.pools.bytes(real)
        + geometry.links.bytes(real)
        + geometry.contact.bytes(real)
        + geometry.centroids.bytes(real)
        + geometry.slip.line.bytes(real)
        + geometry.slip.rest.bytes(real)
        + geometry.scalars.bytes(real)
        + geometry.staircase.slots.len() * (12 + 2 * real)
        + 2 * (geometry.drags.len() + geometry.films.len())
}

/// The bytes of this machine, or of its container.
pub(crate) fn installed() -> usize {
    let system = System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::everything()));
    let bytes = system.map(|it| it.cgroup_limits().map_or(it.total_memory(), |limits| limits.total_memory));
    // A system that does not tell gets the benefit of the doubt.
    bytes.ok().filter(|&bytes| bytes > 0).map_or(usize::MAX, |bytes| bytes as usize)
}

/// Whether this machine can build the geometry of the whole box at once.
pub(crate) fn can_set_up(whole: &Grid) -> bool {
    3 * whole.len < 1 << 31 && SETUP_BYTES * whole.len < installed() / 2
}

/// The largest grid of this shape that needs at most `room`.
fn largest(whole: Grid, room: usize, need: impl Fn(Grid) -> usize) -> Grid {
    let longest = whole.cells.into_iter().fold(1, usize::max);
    let scaled = |side: usize| Grid::new(whole.dim, whole.cells.map(|n| (n * side / longest).max(1)), whole.ends);
    scaled((1..longest).collect::<Vec<_>>().partition_point(|&side| need(scaled(side)) <= room))
}

/// Why a grid that is decomposed into `slabs` does not fit a memory, if it does not. `need` is given any grid and its slabs.
fn misfit(case: &Case, slabs: usize, room: usize, memory: &str, need: impl Fn(Grid, usize) -> usize) -> Option<String> {
    let whole = geometry::grid(case);
    let need = |grid: Grid| {
        // A smaller grid needs fewer slabs.
        let slabs = (slabs as f64 * grid.len as f64 / whole.len as f64).ceil() as usize;
        need(grid, slabs.max(ranks::count()).min(grid.layers().len()))
    };
    (need(whole) > room).then(|| {
        let sides: Vec<String> = largest(whole, room, need).cells[..whole.dim].iter().map(usize::to_string).collect();
        format!(
            "this grid needs {} of {memory} {}. The largest of its shape that fits is {}",
            HumanBytes(need(whole) as u64),
            HumanBytes(room as u64),
            sides.join(" x ")
        )
    })
}

/// Why this machine's part of a run does not fit its memory, if it does not. Only a discrete GPU holds fields elsewhere.
pub(crate) fn shortage(case: &Case, precision: Precision, slabs: usize, gpu: Option<AdapterKind>) -> Option<String> {
    misfit(case, slabs, installed(), "this machine's memory, which is", |grid, slabs| {
        let all = match gpu {
            Some(AdapterKind::Discrete) => SETUP_BYTES * entries(grid, slabs),
            _ => least(case, grid, precision, slabs),
        };
        all / ranks::count() * ranks::on_this_machine().1
    })
}

pub(crate) fn check_host(case: &Case, device: &Device, slabs: usize) -> Result<()> {
    let gpu = device.gpu.as_ref().map(|gpu| gpu.report.kind);
    shortage(case, device.precision, slabs, gpu).map_or(Ok(()), |cause| Err(Error::Input(cause)))
}

/// Asks each GPU for the memory of those of all `slabs` that are on these devices.
pub(crate) fn check_gpus(case: &Case, devices: &[Device], slabs: usize) -> Result<()> {
    let gpus = || devices.iter().filter_map(|device| device.gpu.as_ref());
    for gpu in gpus().map(|gpu| (gpu.report.index, gpu)).collect::<BTreeMap<_, _>>().into_values() {
        let own = gpus().filter(|other| other.report.index == gpu.report.index).count();
        let need = |grid: Grid, parts: usize| least(case, grid, Precision::F32, parts) / slabs * own;
        let (needed, name) = (need(geometry::grid(case), slabs), &gpu.report.name);
        let (room, memory) = (gpu.room(needed), format!("the memory of the GPU ({name}), whose free part is about"));
        if let Some(cause) = misfit(case, slabs, room, &memory, need) {
            return Err(Error::Input(format!("{cause}. With --backend cpu it takes this machine's memory instead")));
        }
    }
    Ok(())
}

/// The side of the largest cube of two fluids, in the default scheme and f32, that needs at most `room`.
pub(crate) fn largest_cube(room: usize) -> usize {
    let text = "domain = { size = [1, 1, 1], cells = [8, 8, 8] }
        liquid = { density = 1, viscosity = 1 }
        ambient = { density = 1, viscosity = 1 }
        interface.tension = 1
        time.steps = 1";
    let case = Case::parse(text, &[]).expect("a valid case");
    let bound = Grid::new(3, [1 << 14; 3], [[End::Wall; 2]; 3]);
    largest(bound, room, |grid| least(&case, grid, Precision::F32, 1)).cells[0]
}
