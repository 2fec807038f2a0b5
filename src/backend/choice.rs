//! The user's choice of backend and precision.

/// Where to run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum BackendChoice {
    /// A hardware GPU, unless there is none that works or the grid is too small to gain. Then the CPU.
    #[default]
    Auto,
    /// Any adapter, a software one too.
    Gpu,
    /// The kernels' CPU twins.
    Cpu,
}

/// The size of the numbers that kernels work in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Precision {
    /// Single precision.
    #[default]
    F32,
    /// Double precision, on the CPU only.
    F64,
}

impl Precision {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::F32 => 4,
            Self::F64 => 8,
        }
    }

    pub(crate) fn epsilon(self) -> f64 {
        match self {
            Self::F32 => f32::EPSILON.into(),
            Self::F64 => f64::EPSILON,
        }
    }
}
