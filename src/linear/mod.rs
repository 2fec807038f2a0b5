//! Linear solvers, written once over the backend's kernels.

mod chebyshev;
mod multigrid;
mod poisson;
mod spectral;

pub(crate) use chebyshev::Chebyshev;
pub(crate) use poisson::{Leniency, Poisson, Workspace};
pub(crate) use spectral::{Edge, Ends, Spectral, Transpose};
