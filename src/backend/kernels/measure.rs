//! Reductions for step control and for the series.

use crate::geometry::WallPoint;

kernels! {
    /// What the host checks after each batch of steps.
    Health = "measure/health" over Cells uses ["ring", "finite", "speed"] {
        velocity: Read[Vector], old_velocity: Read[Vector], phase: Read, aperture: Fractions[Vector], volume: Fractions,
        /// Scales C so that it goes from −1 to 1 over one cell.
        sharpness: Real,
        /// The difference of the densities over their sum.
        atwood: Real,
        greatest_phase: Real, greatest_speed: Real,
    } -> HealthResults {
        sums {
            /// The counts of values that pass their greatest size, or are no numbers.
            bad_phases,
            bad_velocities,
            /// The conserved volumes.
            liquid,
            ambient,
            /// How much more than the first lies inside C = 0.
            surplus,
            /// A multiple of the interface's mass, and that times its squared speed.
            interface_mass,
            interface_motion,
            /// Multiples of ∫ ρu², and of the same for the last step's change of u.
            motion,
            variation,
        }
        maxima { squared_speed }
    }

    /// The integrals over the fluid that the series needs.
    Integrals = "measure/integrals" over Rows uses ["ring", "profile", "speed", "atanh", "lattice_energy"] {
        velocity: Read[Vector], phase: Read, aperture: Fractions[Vector], volume: Fractions,
        liquid_density: Real, ambient_density: Real, bulk: Real, gradient: Real,
        /// As in `thin`, or 0 for a thick interface.
        lattice: Real,
        /// Scales C so that it goes from −1 to 1 over one cell.
        sharpness: Real,
    } -> IntegralsResults {
        sums {
            /// Volumes.
            liquid,
            ambient,
            interface_area,
            kinetic_energy,
            free_energy,
            /// The integrals of the position over each fluid, and then of the velocity.
            liquid_moment[3],
            ambient_moment[3],
            liquid_motion[3],
            ambient_motion[3],
            /// As `liquid_motion`, within C = 0. The tail of an interface moves with the other fluid.
            enclosed_motion[3],
        }
        maxima { squared_speed }
    }

    /// The volume of each fluid away from the interface, and the integral of the pressure over it.
    Bulk = "measure/bulk" over Cells uses ["ring"] {
        phase: Read, pressure: Read, volume: Fractions,
    } -> BulkResults {
        sums { liquid, ambient, liquid_pressure, ambient_pressure }
        maxima {}
    }

    /// Compares `values` with `before`, and then keeps them there. Sums are weighted by `mask` where it is positive.
    Drift = "measure/drift" over Cells uses ["ring"] {
        values: Read, mask: Fractions, before: Write,
    } -> DriftResults {
        sums { change, size, total, volume }
        maxima {}
    }

    /// The force on a solid through one side of a real face's control volume, along that face's axis.
    /// `sides` holds the face's entry, then twice the side's axis, plus 1 for the high side.
    Traction = "measure/traction" over Items uses ["ring", "blend", "fluids", "atanh", "lattice_energy"] {
        sides: Table[Each(2)], velocity: Read[Vector], phase: Read, pressure: Read, drags: Read[Each(1)],
        tractions: Write[Each(1)],
        viscosities: PerFluid, bulk: Real, gradient: Real, lattice: Real, sharpness: Real, harmonic: Count,
        /// The c of `flow::Viscous`, or 0 where the scheme keeps the trace.
        trace: Real,
    }

    /// Adds `first` times `second` to `sums`, to measure the bandwidth. In place, it moves four words on any device.
    Triad = "measure/triad" over Cells {
        first: Read, second: Read, sums: Write,
    }

    /// The wetted area and the free energy of the walls.
    Wetting = "measure/wetting" over Items uses ["stencil", "profile", "probe", "atanh", "distance_probe"] {
        table: Table[List(table)], weights: Read[Terms(table)], points: Read[Each(WallPoint::NUMBERS)],
        phase: Read[Donors(table)], thickness: Real, is_thin: Count,
    } -> WettingResults {
        sums {
            area,
            /// Over σ.
            energy,
        }
        maxima {}
    }
}
