//! The thin interface of the default scheme. These stand in for their namesakes in `phase` and `flow`.
//!
//! `phase` holds C, then the nearness of the interface. `width` is w = √2 ε, and `lattice` is sinh²(1/w).

kernels! {
    /// φ in real cells, with the bulk force of the lattice and the isotropic Laplacian.
    Potential = "thin/potential" over Cells uses ["ring", "lattice"] {
        phase: Read, volume: Fractions, potential: Write,
        /// λ.
        gradient: Real,
        lattice: Real,
    }

    /// φ(C + Y) − φ(C).
    PotentialChange = "thin/potential_change" over Cells uses ["ring", "lattice"] {
        phase: Read, change: Read, potential: Write, gradient: Real, lattice: Real,
    }

    /// As `phase::Spread`, but the distance is w atanh |C| much farther into the tails.
    Spread = "thin/spread" over Cells uses ["eikonal", "atanh"] {
        phase: Read, volume: Fractions, nearness: Read, spread: Write, width: Real, reach: Real,
    }

    /// As `phase::Flux`, with the value on each face that moves a tanh profile exactly. φ follows the nearness.
    Flux = "thin/flux" over Cells uses ["normal", "face", "band"] {
        phase: Read[Banded(2, 1)], predicted: Read, aperture: Fractions[Vector], velocity: Read[Vector],
        old_velocity: Read[Vector], drift: Write[BandedVector], flux: Write[Vector],
        ratio: Real, mobility: Real, width: Real, reach: Real, repair: Real, bulk_repair: Real,
    }

    /// Turns the capillary force in the band into the adjoint of that advection. `mass_flux` gets the whole flux of
    /// mass that goes with the flux of C.
    MassFlux = "thin/mass_flux" over Cells uses ["blend", "normal", "face", "band"] {
        phase: Read[Fields(3)], predicted: Read, aperture: Fractions[Vector], velocity: Read[Vector],
        source: Write[Vector], mass_flux: Write[Vector],
        densities: PerFluid, mobility: Real, width: Real, reach: Real, repair: Real, from_rest: Count,
    }

    /// The viscosity of two layers that meet at C = 0. `viscosity` holds its value at centres, then on the low edge
    /// between each pair of axes, but that only where the band reads it.
    Mixture = "thin/mixture" over Cells uses ["blend", "normal"] {
        phase: Read[Banded(1, 1)], viscosity: Write[BandedWithEdges(1)], films: Fractions[Banded(0, 1)],
        band: Read[Tiles], viscosities: PerFluid, reach: Real,
        /// The sign of C in the more viscous fluid. If it is zero, `films` is not read.
        film_side: Real,
    }
}
