//! How much memory a case needs, worked out before any of it is taken.

use indicatif::HumanBytes;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

use super::physics::Physics;
use super::scalars;
use super::split::Split;
use super::state::{SCRATCH_FIELDS, State, extra_scratch_fields};
use crate::backend::{Device, Precision};
use crate::case::{Case, PressureSolver, Scheme};
use crate::geometry::{self, Geometry};
use crate::grid::{End, Grid};
use crate::slab::Slab;
use crate::team::ranks;
use crate::{Error, Result};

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
        Split::fields(&physics, is_open)
    };
    count += case.time.steady.map_or(0, |_| whole.dim + usize::from(physics.interface.is_some()) + case.scalars.len());
    let has_levels = physics.scheme == Scheme::Conservative || physics.pressure == PressureSolver::Multigrid;
    let levels = std::iter::successors(Some(whole.coarser()), |grid| (grid.count() > 1).then(|| grid.coarser()));
    let coarse: usize = levels.filter(|_| has_levels).map(|grid| grid.len).sum();
    let transposed = usize::from(slabs > 1 && Split::transforms(&physics)) * whole.len;
    let (len, real) = (entries(whole, slabs), precision.bytes());
    (count * len + (whole.dim + 4) * coarse + transposed) * real + 2 * ((whole.dim + 1) * len + coarse)
}

/// Of a scalar field over all slabs, with their margins.
fn entries(whole: Grid, slabs: usize) -> usize {
    let count = whole.layers().end;
    let slab = |n: isize| Slab::new(whole, n * count / slabs as isize..(n + 1) * count / slabs as isize, slabs).own.len;
    (0..slabs as isize).map(slab).sum()
}

/// The bytes of a run, leaving out the stencils of solids, which only the geometry can tell.
pub(super) fn least(case: &Case, whole: Grid, precision: Precision, slabs: usize) -> usize {
    let walls = |axis: usize| whole.ends[axis].iter().filter(|&&end| end == End::Wall).count();
    let ghosts: usize = (0..whole.dim).map(|axis| walls(axis) * whole.count() / whole.cells[axis]).sum();
    // A ghost cell and its ghost faces have two donors each.
    let [words, reals] = [4 + 6 * (whole.dim - 1), 12 + 4 * (whole.dim - 1)];
    fields(case, whole, precision, slabs) + ghosts * (4 * words + precision.bytes() * reals)
}

/// The bytes of a run in one slab.
pub(super) fn exact(case: &Case, geometry: &Geometry, precision: Precision) -> usize {
    let real = precision.bytes();
    fields(case, geometry.cut.grid, precision, 1)
        + geometry.pools.bytes(real)
        + geometry.links.bytes(real)
        + geometry.contact.bytes(real)
        + geometry.centroids.bytes(real)
        + geometry.slip.line.bytes(real)
        + geometry.slip.rest.bytes(real)
        + geometry.scalars.bytes(real)
        + geometry.staircase.slots.len() * (12 + real)
}

/// The bytes of this machine, or of its container.
pub(crate) fn installed() -> usize {
    let system = System::new_with_specifics(RefreshKind::nothing().with_memory(MemoryRefreshKind::everything()));
    let bytes = system.map(|it| it.cgroup_limits().map_or(it.total_memory(), |limits| limits.total_memory));
    // A system that does not tell gets the benefit of the doubt.
    bytes.ok().filter(|&bytes| bytes > 0).map_or(usize::MAX, |bytes| bytes as usize)
}

/// Whether this machine can build the geometry of the whole box at once.
pub(super) fn can_set_up(whole: &Grid) -> bool {
    3 * whole.len < 1 << 31 && SETUP_BYTES * whole.len < installed() / 2
}

/// The largest grid of this shape that needs at most `room`.
fn largest(whole: Grid, room: usize, need: impl Fn(Grid) -> usize) -> Grid {
    let longest = whole.cells.into_iter().fold(1, usize::max);
    let scaled = |side: usize| Grid::new(whole.dim, whole.cells.map(|n| (n * side / longest).max(1)), whole.ends);
    scaled((1..longest).collect::<Vec<_>>().partition_point(|&side| need(scaled(side)) <= room))
}

/// Why this machine's share of a run does not fit its memory, if it does not.
pub(super) fn shortage(case: &Case, precision: Precision, slabs: usize, is_on_gpu: bool) -> Option<String> {
    let (whole, room) = (geometry::grid(case), installed());
    let need = |grid: Grid| {
        // A smaller grid needs fewer slabs.
        let slabs = (slabs as f64 * grid.len as f64 / whole.len as f64).ceil() as usize;
        let slabs = slabs.max(ranks::count()).min(grid.layers().len());
        let all = if is_on_gpu { SETUP_BYTES * entries(grid, slabs) } else { least(case, grid, precision, slabs) };
        all / ranks::count() * ranks::on_this_machine().1
    };
    (need(whole) > room).then(|| {
        let sides: Vec<String> = largest(whole, room, need).cells[..whole.dim].iter().map(usize::to_string).collect();
        format!(
            "this grid needs {} of this machine's memory, which is {}. The largest of its shape that fits is {}",
            HumanBytes(need(whole) as u64),
            HumanBytes(room as u64),
            sides.join(" x ")
        )
    })
}

pub(super) fn check(case: &Case, device: &Device, slabs: usize) -> Result<()> {
    let is_on_gpu = device.adapter.as_ref().is_some_and(|adapter| !adapter.software);
    shortage(case, device.precision, slabs, is_on_gpu).map_or(Ok(()), |cause| Err(Error::Input(cause)))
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

/// Hands the memory of the set-up back to the system, which glibc would otherwise keep.
pub(super) fn release() {
    // SAFETY: it touches only memory that is free.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}
