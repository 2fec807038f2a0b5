//! Inlets and pressure faces. Each kernel runs over the cells beside the open faces of one `side` (0 or 1) of an axis.
//! `entering` is the C of the fluid that comes in there.

kernels! {
    /// Replaces the flux of C through each face by what the flow carries from upstream, and leaves it out of the stages.
    Admit = "open/admit" over Items uses ["stencil", "outflow"] {
        table: Table[List(table)], velocity: Read[Vector], old_velocity: Read[Vector], aperture: Shares[Vector],
        phase: Read[Fields(1 + usize::from(parting[0] != 0.0))], flux: Write[Vector], conductance: Write[Vector],
        ratio: Real, entering: Real,
        /// As in `shaders/common/outflow.wgsl`.
        parting: Reals,
        returns: Count, axis: Count, side: Count,
    }

    /// Results: the inflow and the liquid's part of it; the area before real cells and the pressure's integral over it;
    /// then the largest C and −C in those cells.
    Through = "open/through" over Items uses ["stencil", "outflow"] sums 4 maxima 2 {
        table: Table[List(table)], velocity: Read[Vector], aperture: Shares[Vector], volume: Shares,
        phase: Read[Fields(1 + usize::from(parting[0] != 0.0))], pressure: Read,
        entering: Real, parting: Reals, returns: Count, axis: Count, side: Count, is_inlet: Count,
    }
}
