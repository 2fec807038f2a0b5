//! The momentum equation and the projection.

/// The c of `Viscous`, in τ = μ (∇u + ∇uᵀ − c (∇·u) I).
pub(crate) const fn trace_share(dim: usize, is_round: bool) -> f64 {
    if dim == 2 && !is_round { 1.0 } else { 2.0 / 3.0 }
}

kernels! {
    /// The viscosity from the phase.
    Mixture = "flow/mixture" over Cells uses ["blend", "fluids"] {
        phase: Read, viscosity: Write, viscosities: PerFluid, sharpness: Real, harmonic: Count,
    }

    /// The velocity extrapolated to the new time. With `in_place`, the old one is read from `guess`.
    History = "flow/history" over Cells {
        velocity: Read[Vector], old_velocity: Read[Vector], aperture: Fractions[Vector], guess: Write[Vector],
        ratio: Real, in_place: Count,
    }

    /// All that is known of the momentum equation, or with `from_rest` the acceleration of a fluid at rest.
    /// Otherwise `source` marks the faces that are not real, as `shaders/common/unsolved.wgsl` says.
    Forces = "flow/forces" over Cells uses ["ring", "blend", "carrying", "unsolved"] {
        phase: Read, potential: Read, pressure: Read, aperture: Fractions[Vector], velocity: Read[Vector],
        guess: Read[Vector], source: Write[Vector],
        densities: PerFluid, gravity: Reals, body_force: Reals, weight: Real, guess_weight: Real, from_rest: Count,
    }

    /// ½ Δρ J.
    MassFlux = "flow/mass_flux" over Cells uses ["blend"] {
        phase: Read, potential: Read, aperture: Fractions[Vector], mass_flux: Write[Vector], densities: PerFluid,
        /// ½ Δρ M, and the largest speed at which that flux may carry momentum.
        diffusion: Real, speed_limit: Real,
        /// As in `phase::Stage`.
        degeneracy: Real,
    }

    /// Takes off `source` the advection that `Forces` has left out in the band.
    Advection = "flow/advection" over Cells uses ["ring", "blend", "carrying", "band"] {
        guess: Read[Vector], mass_flux: Read[Vector], phase: Read, predicted: Read, aperture: Fractions[Vector],
        source: Write[Vector], densities: PerFluid,
        /// Above zero, `mass_flux` holds ρu too, and carries momentum at most this fast.
        speed_limit: Real,
    }

    /// One Chebyshev-Jacobi iteration on (inertia · ρ + βμ) u − ∇·τ = source, into `older`.
    Viscous = "flow/viscous" over Cells uses ["ring", "stress", "blend", "unsolved"] {
        velocity: Read[Vector], older: Write[Vector], source: Read[Vector], phase: Read,
        /// As `thin::Mixture` leaves it with `has_edges`, or as `Mixture` does with `is_smooth`.
        viscosity: Read[if has_edges > 0 { BandedWithEdges(0) } else { Fields(is_smooth) }],
        band: Read[Tiles],
        /// β is `drag` times this. If it is zero, `drag` is not read.
        drag: Fractions[if drag_unit > 0.0 { Vector } else { Entries(0) }], drag_unit: Real,
        densities: PerFluid, viscosities: PerFluid, inertia: Real,
        /// The residual is divided by ρ times `reach`, so that a smooth flow converges alike in both fluids. Where the
        /// sum of the sizes of a face's factors, with the viscous ones times `gain`, is larger, it is divided by that.
        reach: Real, gain: Real,
        momentum: Real, weight: Real,
        /// Whether the viscosity varies on edges in the band, or smoothly anywhere. With neither it is uniform.
        has_edges: Count, is_smooth: Count,
    }

    /// The face coefficients A/ρ of the pressure equation.
    Conductance = "flow/conductance" over Cells uses ["ring", "blend"] {
        phase: Read, aperture: Fractions[Vector], conductance: Write[Vector], densities: PerFluid,
        /// A factor of C.
        sharpness: Real,
    }

    /// Starts a pressure solve. Its results are the registers from `ENERGY` on.
    Divergence = "flow/divergence" over Cells uses ["ring"] {
        velocity: Read[Vector], aperture: Fractions[Vector], inverse: Read, residual: Write, solution: Write,
        smoothed: Write,
        weight: Real,
        /// The target, relative to the divergence and to the flow itself.
        tolerance: Real, noise: Real,
    } -> DivergenceResults {
        sums { energy, goal, residual }
        maxima { iterations, enough }
    }

    /// Corrects every open face by the gradient of `solution`, and adds it to the pressure.
    Correct = "flow/correct" over Cells uses ["ring"] {
        solution: Read, conductance: Read[UnevenVector], plain: Read[Plain], aperture: Fractions[Vector],
        velocity: Write[Vector], pressure: Write, pressure_weight: Real,
    }
}
