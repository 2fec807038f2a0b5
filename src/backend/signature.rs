//! How a kernel is declared and called. One `kernel!` block gives the struct that solvers fill in, the shader's
//! bindings and the twin's arguments, so the three cannot drift apart.

use super::cpu::Entry;
use super::span::Span;
use super::{Field, Shares, Table};
use crate::case::FreeEnergy;
use crate::grid::Grid;

/// The most results that one kernel may reduce.
pub(crate) const MAX_RESULTS: usize = 20;

/// What one invocation of a kernel stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Over {
    /// An entry of a field, halos included. Kernels mask by aperture or volume, not by position.
    Cells,
    /// As `Cells`, for kernels that need coordinates. The twin takes a row at a time.
    Rows,
    /// An item of a list.
    Items,
    /// A lane of one of `items` workgroups, which may share memory and wait for each other. There are no results.
    Groups,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Read,
    Write,
    Table,
    Shares,
    Real,
    Reals,
    Count,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Argument {
    Read(Field),
    Write(Field),
    Table(Table),
    Shares(Shares),
    Real(f64),
    Reals([f64; 3]),
    Count(usize),
}

impl Argument {
    pub fn field(&self) -> Option<Field> {
        match *self {
            Self::Read(field) | Self::Write(field) | Self::Shares(Shares(field)) => Some(field),
            Self::Table(table) => Some(table.words),
            Self::Real(_) | Self::Reals(_) | Self::Count(_) => None,
        }
    }
}

/// The types that a kernel's arguments take, on the host or inside a twin.
pub(crate) trait Kinds {
    type Read;
    type Write;
    type Table;
    type Shares;
    type Real;
    type Reals;
    type Count;
}

pub(crate) struct Host;

impl Kinds for Host {
    type Read = Field;
    type Write = Field;
    type Table = Table;
    type Shares = Shares;
    type Real = f64;
    type Reals = [f64; 3];
    type Count = usize;
}

pub(crate) struct Signature {
    /// The shader's path under `shaders/`, and the twin's under `backend/cpu/`.
    pub name: &'static str,
    /// The shared files that it uses, then its own.
    pub sources: &'static [&'static str],
    pub over: Over,
    pub arguments: &'static [(&'static str, Kind)],
    /// Of the results, the first `sums` are added up and the next `maxima` take the largest value, at least 0.
    pub sums: usize,
    pub maxima: usize,
    /// In f32 and f64.
    pub twins: [Entry; 2],
}

impl Signature {
    pub fn results(&self) -> usize {
        self.sums + self.maxima
    }
}

pub(crate) trait Kernel {
    const SIGNATURE: &'static Signature;
    /// The same struct, with the arguments as a twin sees them.
    type With<K: Kinds>;
    fn arguments(&self) -> impl AsRef<[Argument]>;
    /// How much of each argument it uses.
    fn spans(&self) -> impl AsRef<[Span]>;
    fn bind<K: super::cpu::Resolve>(job: &super::cpu::Job) -> Self::With<K>;
}

/// Where a kernel runs, and where its results go.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Launch {
    pub grid: Grid,
    /// The other level of a multigrid transfer; otherwise `grid` again.
    pub other: Grid,
    /// One number a tile. Tiles with 0 are skipped, and keep whatever they held.
    pub tiles: Option<Field>,
    pub items: usize,
    /// The register that takes the first result.
    pub results: usize,
    /// Do nothing once the running solve has converged.
    pub gated: bool,
    /// The one that the kernel's energy and profile functions stand for.
    pub energy: FreeEnergy,
}

impl Launch {
    pub fn new(grid: Grid) -> Self {
        Self {
            grid,
            other: grid,
            tiles: None,
            items: 0,
            results: super::registers::RESULTS,
            gated: false,
            energy: FreeEnergy::Quartic,
        }
    }

    pub fn tiles(self, tiles: Field) -> Self {
        Self { tiles: Some(tiles), ..self }
    }

    pub fn everywhere(self) -> Self {
        Self { tiles: None, ..self }
    }

    pub fn items(self, items: usize) -> Self {
        Self { items, tiles: None, ..self }
    }

    pub fn other(self, other: Grid) -> Self {
        Self { other, tiles: None, ..self }
    }

    pub fn results(self, results: usize) -> Self {
        Self { results, ..self }
    }

    pub fn gated(self) -> Self {
        Self { gated: true, ..self }
    }
}

pub(crate) struct Call<'a> {
    pub signature: &'static Signature,
    pub launch: &'a Launch,
    pub arguments: &'a [Argument],
    pub spans: &'a [Span],
}

impl Call<'_> {
    /// The entries of argument `n` that the kernel may touch, if it is a buffer.
    pub fn needed(&self, n: usize) -> Option<usize> {
        let (field, entries) = (self.arguments[n].field()?, self.spans[n].entries(self.launch));
        let in_word = if matches!(self.arguments[n], Argument::Shares(_)) { 2 } else { 1 };
        Some(entries.map_or(field.len, |entries| entries.div_ceil(in_word)))
    }

    /// Twins index without checks, so a buffer that is too short must never reach one.
    pub fn assert_lengths(&self) {
        let kernel = self.signature.name;
        for (n, (argument, (name, _))) in self.arguments.iter().zip(self.signature.arguments).enumerate() {
            let (len, needed) = (argument.field().map(|field| field.len), self.needed(n));
            assert!(len >= needed, "{kernel}: `{name}` has {len:?} entries, and needs {needed:?}");
        }
        let tiles = self.launch.tiles.filter(|_| self.signature.over == Over::Cells).map(|tiles| tiles.len);
        assert!(tiles.is_none() || tiles >= Span::Tiles.entries(self.launch), "{kernel}: too few tiles");
    }
}

macro_rules! shader {
    ($($part:literal),+) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $($part),+, ".wgsl"))
    };
}

/// Declares kernels, and lists their signatures in `ALL`. A buffer is one scalar field, unless a [`Span`] follows it in
/// brackets. That may name the other arguments.
macro_rules! kernels {
    ($(
        $(#[$doc:meta])*
        $name:ident = $path:literal over $over:ident $(uses [$($common:literal),+])? $(sums $sums:literal)? $(maxima $maxima:literal)? {
            $($(#[$field_doc:meta])* $field:ident: $kind:ident $([$span:expr])?),* $(,)?
        }
    )+) => {
        use $crate::backend::cpu::{self, Job, Resolve};
        use $crate::backend::signature::{Argument, Host, Kernel, Kind, Kinds, Over, Signature};
        use $crate::backend::span::Span;
        $(
            $(#[$doc])*
            pub(crate) struct $name<K: Kinds = Host> {
                $($(#[$field_doc])* pub $field: K::$kind),*
            }

            impl Kernel for $name {
                const SIGNATURE: &'static Signature = &Signature {
                    name: $path,
                    sources: &[$($(shader!("common/", $common),)+)? shader!($path)],
                    over: Over::$over,
                    arguments: &[$((stringify!($field), Kind::$kind)),*],
                    sums: 0 $(+ $sums)?,
                    maxima: 0 $(+ $maxima)?,
                    twins: [cpu::$over::run::<Self, f32>, cpu::$over::run::<Self, f64>],
                };
                type With<K: Kinds> = $name<K>;

                fn arguments(&self) -> impl AsRef<[Argument]> {
                    [$(Argument::$kind(self.$field)),*]
                }

                #[allow(unused_variables, reason = "a span names few of the arguments, if any")]
                fn spans(&self) -> impl AsRef<[Span]> {
                    use Span::*;
                    let Self { $($field),* } = *self;
                    [$([$($span,)? Scalar][0]),*]
                }

                #[inline(always)]
                fn bind<K: Resolve>(job: &Job) -> $name<K> {
                    let mut slots = job.slots();
                    $name { $($field: cpu::FromSlot::from_slot(slots.next().expect("one slot an argument"))),* }
                }
            }
        )+

        pub(super) const ALL: &[&Signature] = &[$(<$name>::SIGNATURE),+];
    };
}
