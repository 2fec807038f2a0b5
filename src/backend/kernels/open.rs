//! Inlets and pressure faces. Each kernel runs over the cells beside the open faces of one `side` (0 or 1) of an axis.
//! `entering` is the C of the fluid that comes in there.

kernels! {
    /// Replaces the flux of C through each face by what the flow carries from upstream, and leaves it out of the stages.
    Admit = "open/admit" over Items uses ["stencil", "outflow"] {
        table: Table, velocity: Read, old_velocity: Read, aperture: Shares, phase: Read, flux: Write, conductance: Write,
        ratio: Real, entering: Real,
        /// As in `shaders/common/outflow.wgsl`.
        parting: Reals,
        returns: Count, axis: Count, side: Count,
    }

    /// Results: the inflow and the liquid's part of it; the area before real cells and the pressure's integral over it;
    /// then the largest C and −C in those cells.
    Through = "open/through" over Items uses ["stencil", "outflow"] sums 4 maxima 2 {
        table: Table, velocity: Read, aperture: Shares, volume: Shares, phase: Read, pressure: Read,
        entering: Real, parting: Reals, returns: Count, axis: Count, side: Count, is_inlet: Count,
    }
}
