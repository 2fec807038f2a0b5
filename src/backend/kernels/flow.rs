//! The momentum equation and the projection.

kernels! {
    /// Density and viscosity from the phase.
    Mixture = "flow/mixture" over Cells uses ["blend", "fluids"] {
        phase: Read, density: Write, viscosity: Write,
        densities: Reals, viscosities: Reals, harmonic: Count,
    }

    /// The velocity extrapolated to the new time, and the old momentum's part of the time derivative.
    History = "flow/history" over Cells {
        velocity: Read, old_velocity: Read, aperture: Shares, density: Read, guess: Write, source: Write,
        ratio: Real, weight: Real, old_weight: Real,
    }

    /// Adds φ∇C − ∇p + ρg + f to `source`, or with `from_rest` sets it to that over ρ. `mass_flux` gets ½ Δρ J.
    Forces = "flow/forces" over Cells {
        phase: Read, potential: Read, pressure: Read, aperture: Shares, density: Read, source: Write, mass_flux: Write,
        gravity: Reals, body_force: Reals,
        /// ½ Δρ M, and the largest speed at which that flux may carry momentum.
        diffusion: Real, speed_limit: Real,
        preserve_volume: Count, from_rest: Count,
    }

    /// Subtracts (ρu + mass flux)·∇u from `source`.
    Advection = "flow/advection" over Cells {
        velocity: Read, mass_flux: Read, density: Read, aperture: Shares, source: Write,
        /// Above zero, `mass_flux` holds ρu too, and carries momentum at most this fast.
        speed_limit: Real,
    }

    /// One Chebyshev-Jacobi iteration on ρ · inertia · u − ∇·(μ(∇u + ∇uᵀ)) = source. The new iterate replaces `older`.
    Viscous = "flow/viscous" over Cells uses ["stress"] {
        velocity: Read, older: Write, source: Read, density: Read, viscosity: Read, aperture: Shares,
        inertia: Real, momentum: Real, weight: Real,
        /// Whether `viscosity` goes on with its values on edges, as `thin::Mixture` leaves it.
        has_edges: Count,
    }

    /// The face coefficients A/ρ of the pressure equation.
    Conductance = "flow/conductance" over Cells {
        density: Read, aperture: Shares, conductance: Write,
    }

    /// Starts a pressure solve: `residual` = −∇·(Au), a zero solution, and the first smoothing step.
    /// Results: the registers `TARGET`, `RESIDUAL` and `ITERATIONS`.
    Divergence = "flow/divergence" over Cells sums 2 maxima 1 {
        velocity: Read, aperture: Shares, inverse: Read, residual: Write, solution: Write, smoothed: Write,
        weight: Real,
        /// The target, relative to the divergence and to the flow itself.
        tolerance: Real, noise: Real,
    }

    /// Corrects every open face by the gradient of `solution`, and adds it to the pressure.
    Correct = "flow/correct" over Cells {
        solution: Read, conductance: Read, aperture: Shares, velocity: Write, pressure: Write,
        pressure_weight: Real,
    }
}
