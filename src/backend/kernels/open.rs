//! Inlets and pressure faces. Each kernel runs over the cells beside the open faces of one `side` (0 or 1) of an axis.
//! `entering` is the C of the fluid that comes in there.

kernels! {
    /// Replaces the flux of C through each face by what the flow carries from upstream, and leaves it out of the stages.
    Admit = "open/admit" over Items uses ["stencil", "outflow", "band"] {
        table: Table[List(table)], velocity: Read[Vector], old_velocity: Read[Vector], aperture: Fractions[Vector],
        phase: Read[Fields(1 + usize::from(sharpness != 0.0))], flux: Write[Vector], drift: Write[Vector],
        entering: Read[Each(1)], ratio: Real,
        /// As in `shaders/common/outflow.wgsl`.
        sharpness: Real, least_nearness: Real, invader: Real,
        returns: Count, is_plate: Count, axis: Count, side: Count,
    }

    /// Takes the dynamic pressure of what flows in off the face's pressure, which is half a cell from the next centre.
    Entrance = "open/entrance" over Items uses ["stencil", "blend"] {
        table: Table[List(table)], velocity: Read[Vector], phase: Read, aperture: Fractions[Vector],
        source: Write[Vector],
        densities: PerFluid, axis: Count, side: Count,
    }

    /// Pushes on the faces, which are the stencils' targets, with the step's rise of the pressure outside. The projection
    /// then has that rise as its boundary value.
    Press = "open/press" over Items uses ["stencil"] {
        table: Table[List(table)], rises: Read[Each(1)], conductance: Read[Vector], aperture: Fractions[Vector],
        velocity: Write[Vector], weight: Real,
    }

    /// How open each face of a porous plate is. The stencils' targets are the faces, and `source` pushes on them.
    Valve = "open/valve" over Items uses ["stencil", "unsolved"] {
        table: Table[List(table)], phase: Read, source: Read[Vector], openness: Write[Each(1)],
        entering: Real, axis: Count, side: Count,
        /// A face is shut where the cell beside it has the first of these values of `entering` times C, and open at the
        /// second. `least` keeps the pressure tied to the plate's.
        shut: Real, open: Real, least: Real,
    }

    /// What passes through the faces.
    Through = "open/through" over Items uses ["stencil", "outflow", "ring"] {
        table: Table[List(table)], velocity: Read[Vector], aperture: Fractions[Vector], volume: Fractions,
        phase: Read[Fields(1 + usize::from(sharpness != 0.0))], pressure: Read,
        entering: Read[Each(1)], sharpness: Real, least_nearness: Real, invader: Real,
        returns: Count, is_plate: Count, axis: Count, side: Count, is_inlet: Count,
    } -> ThroughResults {
        sums {
            inflow,
            liquid_inflow,
            /// Before real cells, and then the pressure's integral over it.
            area,
            pressure,
        }
        maxima {
            /// The largest C and −C in those cells.
            liquid,
            ambient,
        }
    }
}
