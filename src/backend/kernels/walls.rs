//! Kernels over lists: halos, linked cells and ghost points.

kernels! {
    /// Copies values into the halo, by pairs of target and source.
    FillHalo = "walls/fill_halo" over Items {
        pairs: Table, values: Write,
    }

    /// Sets each target to its constant plus the weighted sum of its donors. This is the slip law at ghost faces.
    Combine = "walls/combine" over Items uses ["stencil"] {
        table: Table, weights: Read, constants: Read, values: Write,
    }

    /// As `Combine`, but into a list, such as the constants of another.
    Sample = "walls/sample" over Items uses ["stencil"] {
        table: Table, weights: Read, constants: Read, values: Read, sums: Write,
    }

    /// Adds a list, times `sign`, to the targets.
    Shift = "walls/shift" over Items uses ["stencil"] {
        table: Table, shifts: Read, values: Write, sign: Real,
    }

    /// Adds to each real cell its share of the net inflow of the cells linked to it, where their tiles are running.
    Pool = "walls/pool" over Items uses ["stencil"] {
        table: Table, weights: Read, running: Read, values: Write,
    }

    /// Takes into the band, marked 2, each real cell that has a linked cell in it, or each ghost that has a donor.
    CloseBand = "walls/close_band" over Items uses ["stencil"] {
        table: Table, band: Write,
    }

    /// The contact angle: sets `change` at each ghost cell in a running tile so that C + Y meets the wall law.
    Contact = "walls/contact" over Items uses ["stencil", "profile", "probe", "atanh", "distance_probe", "wall_law"] {
        table: Table, weights: Read,
        /// `geometry::WallPoint` of each ghost.
        points: Read,
        running: Read, phase: Read, memory: Read, change: Write, thickness: Real,
        /// λ, and the time from the start of the step to C + Y.
        gradient: Real, elapsed: Real,
        /// For a thin interface: the play in the cosine at 90°, and ε Δμ / (λ elapsed).
        play: Real, lag: Real,
        is_straight: Count, is_thin: Count,
    }

    /// Ends a step of contact-line friction, or with no time elapsed starts the first. Takes the gradient of C and the
    /// velocity along each ghost's wall, and turns the gradient into Young's stress over the viscosity, L ∇C/μ.
    Remember = "walls/remember" over Items uses ["stencil", "profile", "probe", "atanh", "distance_probe", "wall_law", "blend", "fluids"] {
        table: Table, weights: Read, points: Read, phase: Read, velocities: Read, slopes: Write, memory: Write,
        viscosities: Reals, thickness: Real, gradient: Real, elapsed: Real,
        /// Of the slip that the stress drives.
        speed_limit: Real,
        harmonic: Count, is_thin: Count,
    }
}
