//! The momentum equation and the projection.

kernels! {
    /// Density and viscosity from the phase.
    Mixture = "flow/mixture" over Cells uses ["blend", "fluids"] {
        phase: Read, density: Write, viscosity: Write,
        densities: PerFluid, viscosities: PerFluid, sharpness: Real, harmonic: Count,
    }

    /// The velocity extrapolated to the new time, and the old momentum's part of the time derivative.
    History = "flow/history" over Cells {
        velocity: Read[Vector], old_velocity: Read[Vector], aperture: Fractions[Vector], density: Read,
        guess: Write[Vector], source: Write[Vector],
        ratio: Real, weight: Real, old_weight: Real,
    }

    /// Adds φ∇C − ∇p + ρg + f to `source`, or with `from_rest` sets it to that over ρ. `mass_flux` gets ½ Δρ J.
    Forces = "flow/forces" over Cells {
        phase: Read, potential: Read, pressure: Read, aperture: Fractions[Vector], density: Read, source: Write[Vector],
        mass_flux: Write[Vector],
        gravity: Reals, body_force: Reals,
        /// ½ Δρ M, and the largest speed at which that flux may carry momentum.
        diffusion: Real, speed_limit: Real,
        preserve_volume: Count, from_rest: Count,
    }

    /// Subtracts (ρu + mass flux)·∇u from `source`.
    Advection = "flow/advection" over Cells uses ["ring"] {
        velocity: Read[Vector], mass_flux: Read[Vector], density: Read, aperture: Fractions[Vector], source: Write[Vector],
        /// Above zero, `mass_flux` holds ρu too, and carries momentum at most this fast.
        speed_limit: Real,
    }

    /// One Chebyshev-Jacobi iteration on (inertia · ρ + βμ) u − ∇·(μ(∇u + ∇uᵀ)) = source, into `older`.
    Viscous = "flow/viscous" over Cells uses ["ring", "stress"] {
        velocity: Read[Vector], older: Write[Vector], source: Read[Vector], density: Read,
        viscosity: Read[if has_edges > 0 { WithEdges } else { Scalar }], aperture: Fractions[Vector],
        /// β is `drag` times this. If it is zero, `drag` is not read.
        drag: Fractions[Vector], drag_unit: Real,
        inertia: Real,
        /// The residual is divided by ρ times `reach`, so that a smooth flow converges alike in both fluids. Where the
        /// diagonal, with its viscous part times `gain`, is larger, it is divided by that.
        reach: Real, gain: Real,
        momentum: Real, weight: Real,
        /// Whether `viscosity` goes on with its values on edges, as `thin::Mixture` leaves it.
        has_edges: Count,
    }

    /// The face coefficients A/ρ of the pressure equation.
    Conductance = "flow/conductance" over Cells uses ["ring"] {
        density: Read, aperture: Fractions[Vector], conductance: Write[Vector],
    }

    /// Starts a pressure solve. Its results are the registers from `TARGET` on.
    Divergence = "flow/divergence" over Cells uses ["ring"] {
        velocity: Read[Vector], aperture: Fractions[Vector], inverse: Read, residual: Write, solution: Write,
        smoothed: Write,
        weight: Real,
        /// The target, relative to the divergence and to the flow itself.
        tolerance: Real, noise: Real,
    } -> DivergenceResults {
        sums { goal, residual }
        maxima { iterations }
    }

    /// Corrects every open face by the gradient of `solution`, and adds it to the pressure.
    Correct = "flow/correct" over Cells uses ["ring"] {
        solution: Read, conductance: Read[Vector], aperture: Fractions[Vector], velocity: Write[Vector], pressure: Write,
        pressure_weight: Real,
    }
}
