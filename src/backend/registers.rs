//! The few numbers that reductions leave on the device, where later kernels read them.
//! `shaders/common/launch.wgsl` gets these positions as constants.

pub(crate) const COUNT: usize = 64;

pub(crate) type Registers = [f64; COUNT];

/// About ∫ ρu² of the flow that the running solve corrects.
pub(crate) const ENERGY: usize = 0;
/// The square of the residual that ends the solve.
pub(crate) const TARGET: usize = 1;
/// The square of its residual now, then its iterations so far.
pub(crate) const RESIDUAL: usize = 2;
pub(crate) const ITERATIONS: usize = 3;
/// A larger target, which the first iteration sets once it knows how small the correction is beside the flow.
pub(crate) const ENOUGH: usize = 4;
/// `d · Ld` of conjugate gradients.
pub(crate) const CURVATURE: usize = 5;
/// `r · z` of even and odd iterations.
pub(crate) const ALIGNMENT: [usize; 2] = [6, 7];
/// Over the solves since the host cleared them: most iterations, and largest ratio of residual to target.
pub(crate) const MOST_ITERATIONS: usize = 8;
pub(crate) const WORST_MISS: usize = 9;
/// The solves that have ended since then.
pub(crate) const SOLVES: usize = 10;
/// 1 once a solve has run out of iterations. Every kernel then does nothing, until the host clears it.
pub(crate) const HALTED: usize = 11;
/// Where measurements for the host start.
pub(crate) const RESULTS: usize = 12;

pub(crate) const NAMES: [(&str, usize); 10] = [
    ("ENERGY", ENERGY),
    ("TARGET", TARGET),
    ("RESIDUAL", RESIDUAL),
    ("ITERATIONS", ITERATIONS),
    ("ENOUGH", ENOUGH),
    ("CURVATURE", CURVATURE),
    ("MOST_ITERATIONS", MOST_ITERATIONS),
    ("WORST_MISS", WORST_MISS),
    ("SOLVES", SOLVES),
    ("HALTED", HALTED),
];

/// The larger of the two targets.
#[inline(always)]
pub(crate) fn goal(registers: &Registers) -> f64 {
    registers[TARGET].max(registers[ENOUGH])
}

pub(crate) fn converged(registers: &Registers) -> bool {
    registers[RESIDUAL] <= goal(registers)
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
