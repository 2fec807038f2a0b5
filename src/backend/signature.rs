//! What a kernel takes and gives. `kernels/declare.rs` makes all of this from one declaration.

use super::field::{Field, Fractions, Table};
use super::span::Span;

/// The most results that one kernel may reduce.
pub(crate) const MAX_RESULTS: usize = 24;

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
    Fractions,
    Real,
    Reals,
    PerFluid,
    Count,
}

/// A property of each of the two fluids.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PerFluid<N = f64> {
    pub liquid: N,
    pub ambient: N,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Argument {
    Read(Field),
    Write(Field),
    Table(Table),
    Fractions(Fractions),
    Real(f64),
    Reals([f64; 3]),
    PerFluid(PerFluid),
    Count(usize),
}

impl Argument {
    pub fn field(&self) -> Option<Field> {
        match *self {
            Self::Read(field) | Self::Write(field) | Self::Fractions(Fractions(field)) => Some(field),
            Self::Table(table) => Some(table.words),
            Self::Real(_) | Self::Reals(_) | Self::PerFluid(_) | Self::Count(_) => None,
        }
    }
}

/// The types that a kernel's arguments take, on the host or inside a twin.
pub(crate) trait Kinds {
    type Read;
    type Write;
    type Table;
    type Fractions;
    type Real;
    type Reals;
    type PerFluid;
    type Count;
}

pub(crate) struct Host;

impl Kinds for Host {
    type Read = Field;
    type Write = Field;
    type Table = Table;
    type Fractions = Fractions;
    type Real = f64;
    type Reals = [f64; 3];
    type PerFluid = PerFluid;
    type Count = usize;
}

pub(crate) struct Signature {
    /// The shader's path under `shaders/`, and the twin's under `backend/cpu/`.
    pub name: &'static str,
    /// The shared files that it uses, then its own.
    pub sources: &'static [&'static str],
    pub over: Over,
    /// Whether it uses `common/ring`, and so has a form of its own for a round grid.
    pub has_rings: bool,
    pub arguments: &'static [(&'static str, Kind)],
    /// The name of each result, and its length if it is an array.
    pub named_results: &'static [(&'static str, Option<usize>)],
    /// Of their numbers, the first `sums` are added up and the next `maxima` take the largest value, at least 0.
    pub sums: usize,
    pub maxima: usize,
}

impl Signature {
    /// Whether a launch may have it fill a halo too.
    pub fn can_fill_halo(&self) -> bool {
        matches!(self.name, "walls/combine" | "walls/contact")
    }

    pub fn results(&self) -> usize {
        self.sums + self.maxima
    }
}

pub(crate) trait Kernel {
    const SIGNATURE: &'static Signature;
    /// The same struct, with the arguments as a twin sees them.
    type With<K: Kinds>;
    /// `()` unless it is a reduction.
    type Results<N: Copy>: Results<N>;
    fn arguments(&self) -> impl AsRef<[Argument]>;
    /// How much of each argument it uses.
    fn spans(&self) -> impl AsRef<[Span]>;
}

/// The named results of a reduction, as numbers or as vectors of partial results.
pub(crate) trait Results<N>: Copy {
    fn splat(value: N) -> Self;
    /// From the numbers in the order of their declaration.
    fn read(values: &[N]) -> Self;
    fn write(self, values: &mut [N]);
}

impl<N> Results<N> for () {
    #[inline(always)]
    fn splat(_: N) {}

    fn read(_: &[N]) {}

    #[inline(always)]
    fn write(self, _: &mut [N]) {}
}
