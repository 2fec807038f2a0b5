//! Reductions for step control and for the series.

use crate::geometry::WallPoint;

kernels! {
    /// Results: the counts of phases and of velocities that pass their greatest size or are no numbers; the volumes of
    /// liquid and ambient, and how much more than the first lies inside C = 0; a multiple of the interface's mass, and that
    /// times its squared speed; then the largest squared speed.
    Health = "measure/health" over Cells uses ["finite", "speed"] sums 7 maxima 1 {
        velocity: Read[Vector], phase: Read, aperture: Shares[Vector], volume: Shares,
        /// Scales C so that it goes from −1 to 1 over one cell.
        sharpness: Real,
        /// The difference of the densities over their sum.
        atwood: Real,
        greatest_phase: Real, greatest_speed: Real,
    }

    /// Results: liquid and ambient volume, interface area, kinetic and free energy; then three each of the first moments
    /// of liquid and ambient, and of their volume times velocity; then the largest squared speed.
    Integrals = "measure/integrals" over Rows uses ["profile", "speed", "atanh", "lattice_energy"] sums 17 maxima 1 {
        velocity: Read[Vector], phase: Read, aperture: Shares[Vector], volume: Shares,
        liquid_density: Real, ambient_density: Real, bulk: Real, gradient: Real,
        /// As in `thin`, or 0 for a thick interface.
        lattice: Real,
    }

    /// Results: the volumes of liquid and ambient away from the interface, then the pressure's integrals over them.
    Bulk = "measure/bulk" over Cells sums 4 {
        phase: Read, pressure: Read, volume: Shares,
    }

    /// Keeps `values` as `before`. Results, weighted by `mask` where it is positive: the sums of the size of their
    /// change, of their size, of themselves, and of 1.
    Drift = "measure/drift" over Cells sums 4 {
        values: Read, mask: Shares, before: Write,
    }

    /// The force on a solid through one side of a real face's control volume, along that face's axis.
    /// `sides` holds the face's entry, then twice the side's axis, plus 1 for the high side.
    Traction = "measure/traction" over Items uses ["blend", "fluids", "atanh", "lattice_energy"] {
        sides: Table[Each(2)], velocity: Read[Vector], phase: Read, pressure: Read, tractions: Write[Each(1)],
        viscosities: Reals, bulk: Real, gradient: Real, lattice: Real, harmonic: Count,
    }

    /// Adds `first` times `second` to `sums`, to measure the bandwidth. In place, it moves four words on any device.
    Triad = "measure/triad" over Cells {
        first: Read, second: Read, sums: Write,
    }

    /// Results: the wetted area, and the wall's free energy over σ.
    Wetting = "measure/wetting" over Items uses ["stencil", "profile", "probe", "atanh", "distance_probe"] sums 2 {
        table: Table[List(table)], weights: Read[Terms(table)], points: Read[Each(WallPoint::NUMBERS)],
        phase: Read[Donors(table)], thickness: Real, is_thin: Count,
    }
}
