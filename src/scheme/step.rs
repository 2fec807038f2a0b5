//! What a scheme needs to know of the step at hand.

use super::physics::Forces;

/// For each open face, whether the flow that the case drives left through it at the last health check. A meniscus on such
/// a face draws some flow back in. That must be the fluid which has just left: the face's own would feed the meniscus
/// for ever.
pub(crate) type Outlets = [bool; 6];

/// One step, in cell units.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub length: f64,
    /// Of its start and its end, in the user's units.
    pub times: [f64; 2],
    /// At its end.
    pub forces: Forces,
    /// Over the step before; 0 where there is no history, which turns BDF2 into backward Euler.
    pub ratio: f64,
    /// The largest speed last seen, and the root mean square of that of the interface.
    pub speed: f64,
    pub interface_speed: f64,
    pub outlets: Outlets,
}

impl Step {
    /// The factor of the new value in the BDF2 time derivative.
    pub fn inertia(&self) -> f64 {
        (1.0 + 2.0 * self.ratio) / ((1.0 + self.ratio) * self.length)
    }

    /// Minus the factors of the present value and of the extrapolated one.
    pub fn history(&self) -> [f64; 2] {
        [self.length.recip(), self.ratio / ((1.0 + self.ratio) * self.length)]
    }
}
