//! The few numbers that reductions leave on the device, where later kernels read them.
//! `shaders/common/launch.wgsl` gets these positions as constants.

pub(crate) const COUNT: usize = 64;

pub(crate) type Registers = [f64; COUNT];

/// The square of the residual that ends the running solve.
pub(crate) const TARGET: usize = 0;
/// The square of its residual now, then its iterations so far.
pub(crate) const RESIDUAL: usize = 1;
pub(crate) const ITERATIONS: usize = 2;
/// `d · Ld` of conjugate gradients.
pub(crate) const CURVATURE: usize = 3;
/// `r · z` of even and odd iterations.
pub(crate) const ALIGNMENT: [usize; 2] = [4, 5];
/// Over the solves since the host cleared them: most iterations, and largest ratio of residual to target.
pub(crate) const MOST_ITERATIONS: usize = 6;
pub(crate) const WORST_MISS: usize = 7;
/// The solves that have ended since then.
pub(crate) const SOLVES: usize = 8;
/// 1 once a solve has run out of iterations. Every kernel then does nothing, until the host clears it.
pub(crate) const HALTED: usize = 9;
/// Where measurements for the host start.
pub(crate) const RESULTS: usize = 10;

pub(crate) const NAMES: [(&str, usize); 8] = [
    ("TARGET", TARGET),
    ("RESIDUAL", RESIDUAL),
    ("ITERATIONS", ITERATIONS),
    ("CURVATURE", CURVATURE),
    ("MOST_ITERATIONS", MOST_ITERATIONS),
    ("WORST_MISS", WORST_MISS),
    ("SOLVES", SOLVES),
    ("HALTED", HALTED),
];

pub(crate) fn converged(registers: &Registers) -> bool {
    registers[RESIDUAL] <= registers[TARGET]
}

/// Whether a call does nothing.
pub(crate) fn skips(registers: &Registers, is_gated: bool) -> bool {
    registers[HALTED] > 0.0 || (is_gated && converged(registers))
}

/// A ratio of two sums that should be positive; 0 where rounding has used up the lower one.
#[inline(always)]
pub(crate) fn quotient(upper: f64, lower: f64) -> f64 {
    if lower > 0.0 { upper / lower } else { 0.0 }
}
