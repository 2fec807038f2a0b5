//! Runs a twin: splits the work into chunks, spreads them over threads, and enters the best instruction set.
//! Chunks and the order of their sums do not depend on the number of threads, so neither do results.

use std::marker::PhantomData;
use std::ops::Range;

use pulp::{Arch, Simd, WithSimd};
use rustfft::FftNum;

use super::lanes::{Lanes, Number, Real};
use super::pointer::{Each, FromSlot, On, Pointer, Resolve, Slot};
use super::team::{Partial, Team};
use super::{denormals, races};
use crate::backend::Launch;
use crate::backend::registers::Registers;
use crate::backend::signature::{Kernel, MAX_RESULTS, Over, Results, Signature};
use crate::case::FreeEnergy;
use crate::grid::{Coordinates, Grid, TILE};

const CELLS_IN_CHUNK: usize = 4096;
/// In a chunk, whose ends are rounded.
const MOST_TILES: usize = CELLS_IN_CHUNK / TILE + 2;
/// How many running tiles lie between a hint and its use.
const TILES_AHEAD: usize = 16;
pub(super) const ITEMS_IN_CHUNK: usize = 512;

/// Of a plane, the most entries that are swept before the same part of the next. The planes beside them then stay in
/// cache, and the runs are long enough for the processor to fetch ahead by itself.
const CELLS_IN_BAND: usize = 20_000;

/// Whether a grid is too large for the caches.
fn is_blocked(grid: &Grid) -> bool {
    grid.dim == 3 && grid.count() > 48 * CELLS_IN_CHUNK
}

/// A twin, ready to run over a range of tiles, rows, items or groups.
pub(crate) type Entry = fn(&Job, Range<usize>) -> Partial;

/// One call of a kernel.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub grid: Grid,
    pub other: Grid,
    pub items: usize,
    pub energy: FreeEnergy,
    pub registers: &'a Registers,
    slots: &'a [Slot],
    tiles: Option<Slot>,
}

impl<'a> Job<'a> {
    pub(super) fn new(launch: &Launch, slots: &'a [Slot], tiles: Option<Slot>, registers: &'a Registers) -> Self {
        Self {
            grid: launch.grid,
            other: launch.other,
            items: launch.items,
            energy: launch.energy,
            registers,
            slots,
            tiles,
        }
    }

    #[inline(always)]
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.slots.iter().copied()
    }

    pub(super) fn run(&self, signature: &Signature, twin: Entry, team: &mut Team) -> Partial {
        let (all, size) = match signature.over {
            Over::Cells => (self.grid.tiles(), CELLS_IN_CHUNK / TILE),
            Over::Rows => {
                let [_, y, z] = self.grid.ranges(0, 1);
                let cells_in_row = self.grid.cells[0] * (self.other.count() / self.grid.count()).max(1);
                (0..y.len() * z.len(), CELLS_IN_CHUNK.div_ceil(cells_in_row))
            }
            Over::Items => (0..self.items, ITEMS_IN_CHUNK),
            Over::Groups => (0..self.items, (CELLS_IN_CHUNK * self.items).div_ceil(self.grid.count())),
        };
        let (plane, size) = (self.grid.stride[2], if races::is_watching() { 1 } else { size });
        let blocks = (signature.over == Over::Cells && is_blocked(&self.grid)).then(|| {
            let bands = plane.div_ceil(CELLS_IN_BAND);
            [(all.len() * TILE).div_ceil(plane), bands, (plane / bands).div_ceil(CELLS_IN_CHUNK)]
        });
        let chunks = blocks.map_or(all.len().div_ceil(size), |counts| counts.iter().product());
        let chunk = |n: usize| {
            let start = |step: usize| match blocks {
                Some([planes, bands, parts]) => {
                    let (band, layer, part) = (n / parts / planes, n / parts % planes, n % parts + step);
                    (layer * plane + (band * parts + part) * plane / (bands * parts)) / TILE
                }
                None => (n + step) * size,
            };
            (all.start + start(0)).min(all.end)..(all.start + start(1)).min(all.end)
        };
        let partials = team.run(chunks, &|n| {
            let (units, mut partial) = (chunk(n), [0.0; MAX_RESULTS]);
            races::enter(n);
            denormals::flushed(&mut || partial = twin(self, units.clone()));
            partial
        });
        let mut results = [0.0; MAX_RESULTS];
        for (n, result) in results.iter_mut().enumerate().take(signature.results()) {
            let values = partials.iter().map(|partial| partial[n]);
            *result = if n < signature.sums { values.sum() } else { values.fold(0.0, f64::max) };
        }
        results
    }
}

/// What `kernels!` gives a kernel for the CPU.
pub(crate) trait Twin: Kernel {
    /// In f32 and f64.
    const ENTRIES: [Entry; 2];
    fn bind<K: Resolve>(job: &Job) -> Self::With<K>;
}

/// The twin of a kernel over cells. `at` must be inlined, to take on the caller's instruction set.
pub(crate) trait Sweep: Twin {
    fn at<V: Lanes, const D: usize>(k: &Self::With<On<V>>, job: &Job, i: usize, results: &mut Self::Results<V>);

    /// Asks for what the tile at `i` will be the first to touch. The processor cannot foresee scattered tiles.
    #[inline(always)]
    fn ahead<V: Lanes, const D: usize>(_: &Self::With<On<V>>, _: &Job, _i: usize) {}
}

/// The twin of a kernel over rows. `start` is the row's first cell; rows include the first high halo, for its faces.
pub(crate) trait Row: Twin {
    fn row<V: Lanes, const D: usize>(
        k: &Self::With<On<V>>,
        job: &Job,
        start: Coordinates,
        results: &mut Self::Results<V>,
    );
}

/// The twin of a kernel over a list.
pub(crate) trait Item: Twin {
    fn item<T: Real>(k: &Self::With<Each<T>>, job: &Job, n: usize, results: &mut Self::Results<f64>);
}

/// The same for a twin that takes many items at once.
pub(crate) trait Stretch: Twin {
    fn items<T: Real>(k: &Self::With<Each<T>>, job: &Job, items: Range<usize>, results: &mut Self::Results<f64>);
}

impl<K: Item> Stretch for K {
    #[inline(always)]
    fn items<T: Real>(k: &Self::With<Each<T>>, job: &Job, items: Range<usize>, results: &mut Self::Results<f64>) {
        for n in items {
            K::item(k, job, n, results);
        }
    }
}

/// The twin of a kernel over workgroups. It does the fraction of the whole job that `groups` are of `job.items`.
pub(crate) trait Group: Twin {
    fn groups<T: Real + FftNum>(k: &Self::With<Each<T>>, job: &Job, groups: Range<usize>);
}

struct Chunk<'a, O, K, T, const D: usize>(&'a Job<'a>, Range<usize>, PhantomData<(O, K, T)>);

#[inline(always)]
fn reduce<K: Kernel, V: Lanes>(named: K::Results<V>) -> Partial {
    let (mut lanes, mut results) = ([V::zero(); MAX_RESULTS], [0.0; MAX_RESULTS]);
    named.write(&mut lanes);
    for n in 0..K::SIGNATURE.results() {
        results[n] = if n < K::SIGNATURE.sums { lanes[n].total() } else { lanes[n].largest() };
    }
    results
}

pub(crate) struct Cells;

impl Cells {
    pub fn run<K: Sweep, T: Real>(job: &Job, tiles: Range<usize>) -> Partial {
        match job.grid.dim {
            2 => Arch::new().dispatch(Chunk::<Self, K, T, 2>(job, tiles, PhantomData)),
            _ => Arch::new().dispatch(Chunk::<Self, K, T, 3>(job, tiles, PhantomData)),
        }
    }
}

impl<K: Sweep, T: Real, const D: usize> WithSimd for Chunk<'_, Cells, K, T, D> {
    type Output = Partial;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Partial {
        // Each call is compiled for its own constant, so other grids pay nothing for the weights.
        if D == 2 && K::SIGNATURE.has_rings && self.0.grid.is_round {
            self.sweep::<S>(true)
        } else {
            self.sweep::<S>(false)
        }
    }
}

impl<K: Sweep, T: Real, const D: usize> Chunk<'_, Cells, K, T, D> {
    #[inline(always)]
    fn sweep<S: Simd>(self, is_round: bool) -> Partial {
        // Copies on the stack, which the compiler knows that no store to a field can change.
        let (mut job, registers) = (*self.0, *self.0.registers);
        (job.grid.stride[0], job.grid.is_round, job.registers) = (1, is_round, &registers);
        let kernel = K::bind::<On<T::Vector<S>>>(&job);
        let active = job.tiles.map(Pointer::<T>::from_slot);
        if active.is_some_and(|active| active.are_zero(self.1.clone())) {
            return [0.0; MAX_RESULTS];
        }
        let mut results = K::Results::splat(<T::Vector<S>>::zero());
        let is_running = |tile: usize| active.is_none_or(|active| !active.raw(tile).is_zero());
        // A plane mostly fits in cache.
        if D == 2 {
            for tile in self.1.filter(|&tile| is_running(tile)) {
                Self::tile::<S>(&kernel, &job, tile, &mut results);
            }
            return reduce::<K, _>(results);
        }
        let (mut running, mut len) = ([0_u32; MOST_TILES], 0);
        for tile in self.1 {
            running[len] = tile as u32;
            len += usize::from(is_running(tile));
        }
        let (running, mut later) = (&running[..len], running[..if is_blocked(&job.grid) { len } else { 0 }].iter());
        for &tile in later.by_ref().take(TILES_AHEAD) {
            K::ahead::<T::Vector<S>, D>(&kernel, &job, tile as usize * TILE);
        }
        for &tile in running {
            if let Some(&tile) = later.next() {
                K::ahead::<T::Vector<S>, D>(&kernel, &job, tile as usize * TILE);
            }
            Self::tile::<S>(&kernel, &job, tile as usize, &mut results);
        }
        reduce::<K, _>(results)
    }

    #[inline(always)]
    fn tile<S: Simd>(
        kernel: &K::With<On<T::Vector<S>>>,
        job: &Job,
        tile: usize,
        results: &mut K::Results<T::Vector<S>>,
    ) {
        let count = <T::Vector<S>>::COUNT;
        for part in 0..TILE / count {
            K::at::<T::Vector<S>, D>(kernel, job, tile * TILE + part * count, results);
        }
    }
}

pub(crate) struct Rows;

impl Rows {
    pub fn run<K: Row, T: Real>(job: &Job, rows: Range<usize>) -> Partial {
        match job.grid.dim {
            2 => Arch::new().dispatch(Chunk::<Self, K, T, 2>(job, rows, PhantomData)),
            _ => Arch::new().dispatch(Chunk::<Self, K, T, 3>(job, rows, PhantomData)),
        }
    }
}

impl<K: Row, T: Real, const D: usize> WithSimd for Chunk<'_, Rows, K, T, D> {
    type Output = Partial;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Partial {
        let mut job = *self.0;
        (job.grid.stride[0], job.other.stride[0]) = (1, 1);
        let kernel = K::bind::<On<T::Vector<S>>>(&job);
        let mut results = K::Results::splat(<T::Vector<S>>::zero());
        let in_plane = job.grid.cells[1] + 1;
        for row in self.1 {
            let start = [0, (row % in_plane) as isize, (row / in_plane) as isize];
            K::row::<T::Vector<S>, D>(&kernel, &job, start, &mut results);
        }
        reduce::<K, _>(results)
    }
}

pub(crate) struct Items;

impl Items {
    pub fn run<K: Stretch, T: Real>(job: &Job, items: Range<usize>) -> Partial {
        let job = *job;
        let kernel = K::bind::<Each<T>>(&job);
        let (mut results, mut partial) = (K::Results::splat(0.0), [0.0; MAX_RESULTS]);
        K::items(&kernel, &job, items, &mut results);
        results.write(&mut partial);
        partial
    }
}

pub(crate) struct Groups;

impl Groups {
    pub fn run<K: Group, T: Real + FftNum>(job: &Job, groups: Range<usize>) -> Partial {
        Arch::new().dispatch(Chunk::<Self, K, T, 0>(job, groups, PhantomData));
        [0.0; MAX_RESULTS]
    }
}

impl<K: Group, T: Real + FftNum> WithSimd for Chunk<'_, Groups, K, T, 0> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let job = *self.0;
        K::groups::<T>(&K::bind::<Each<T>>(&job), &job, self.1);
    }
}
