//! The Cahn-Hilliard equation. A step's stages work on the increment Y of the phase C.

kernels! {
    /// φ = λ (ψ'(C)/ε² − ∇²C) in real cells.
    Potential = "phase/potential" over Cells uses ["ring", "profile"] {
        phase: Read, volume: Fractions, potential: Write,
        /// λ/ε² and λ.
        bulk: Real, gradient: Real,
    }

    /// Brings the nearness of the interface up to date by one cell. It is `reach` less the distance, or 0 farther off.
    /// Where |C| is below 0.7 the distance is `width` atanh |C|; above 0.9 it comes from the neighbours alone.
    Spread = "phase/spread" over Cells uses ["eikonal"] {
        phase: Read, volume: Fractions, nearness: Read, spread: Write, width: Real, reach: Real,
    }

    /// C at the end of the step, as `shaders/common/band.wgsl` holds it.
    Extrapolate = "phase/extrapolate" over Cells uses ["band"] {
        phase: Read, change: Read, predicted: Write,
        /// This step over the last.
        ratio: Real,
        /// A cell is in the band if its 1 − C² is larger in size.
        tail: Real,
    }

    /// Sets each tile of `band` to 1 if it has a cell of the band, else to 0.
    MarkBand = "phase/mark_band" over Cells uses ["band"] {
        predicted: Read, aperture: Fractions[BandedVector], volume: Fractions[Banded(0, 1)], band: Write[Tiles],
    }

    /// The flow through each face at mid-step.
    Carrier = "phase/carrier" over Cells {
        velocity: Read[Vector], old_velocity: Read[Vector], aperture: Fractions[Vector], flow: Write[Vector],
        ratio: Real,
    }

    /// The flux of C at the start of the step. Faces outside the band take one Euler step with it.
    Flux = "phase/flux" over Cells uses ["profile", "normal", "band"] {
        /// C, then the nearness of the interface.
        phase: Read[Fields(1 + preserve_volume)],
        predicted: Read, potential: Read, aperture: Fractions[Vector],
        /// The flow through each face; on return, the factor of Y in the flux.
        drift: Write[Vector],
        flux: Write[Vector],
        mobility: Real, thickness: Real, reach: Real,
        /// γ in the band and outside it.
        repair: Real, bulk_repair: Real,
        preserve_volume: Count,
    }

    /// The Euler increment: per volume in real cells, and the net inflow in others, for `Pool` to hand on.
    Increment = "phase/increment" over Cells uses ["ring"] {
        flux: Read[Vector], volume: Fractions, change: Write, step: Real,
    }

    /// The first stage in the band, and zero outside it and for the stage before.
    Seed = "phase/seed" over Cells {
        euler: Read[Banded(0, 1)], volume: Fractions[Banded(0, 1)], band: Read[Tiles], last: Write, older: Write,
        weight: Real,
    }

    /// φ(C + Y) − φ(C).
    PotentialChange = "phase/potential_change" over Cells uses ["ring", "profile"] {
        phase: Read, change: Read, potential: Write, bulk: Real, gradient: Real,
    }

    /// One Runge-Kutta-Legendre stage. `stages` holds the last two; the new one replaces the older, or `euler`.
    Stage = "phase/stage" over Cells uses ["ring", "band"] {
        stages: Write[Fields(2)], euler: Write, potential: Read, drift: Read[Vector], predicted: Read,
        aperture: Fractions[Vector], volume: Fractions,
        last_weight: Real, older_weight: Real, euler_weight: Real, flux_weight: Real, repair: Real, mobility: Real,
        /// 1 where the mobility falls as (1 − C²)², else 0.
        degeneracy: Real,
        /// Which of the two is the last stage.
        last: Count,
        is_final: Count,
    }

    /// C += Y.
    Commit = "phase/commit" over Cells {
        change: Read, phase: Write,
    }
}
