//! The cells of an interface, as `shaders/common/band.wgsl` describes them.

use crate::backend::Field;

/// It is found at the start of a step, and holds until the mixture's properties take the place of `predicted`.
#[derive(Clone, Copy)]
pub(crate) struct Band {
    /// Above zero for each tile that has any.
    pub tiles: Field,
    pub predicted: Field,
}
