//! Kernels over lists: halos, linked cells and ghost points.

use crate::geometry::WallPoint;

kernels! {
    /// Copies values into the halo, by pairs of target and source.
    FillHalo = "walls/fill_halo" over Items {
        pairs: Table[Each(2)], values: Write[Places(pairs)],
    }

    /// Copies runs of `length` entries, each a gap after the last, from one slab's field to another's.
    CopyRuns = "walls/copy_runs" over Items {
        source: Read[Runs([source_start, source_gap, length])], sink: Write[Runs([sink_start, sink_gap, length])],
        source_start: Count, source_gap: Count, sink_start: Count, sink_gap: Count, length: Count,
    }

    /// Sets each target to its constant plus the weighted sum of its donors. This is the slip law at ghost faces.
    Combine = "walls/combine" over Items uses ["stencil"] {
        table: Table[List(table)], weights: Read[Terms(table)], constants: Read[Each(1)], values: Write[Places(table)],
    }

    /// As `Combine`, but into a list, such as the constants of another.
    Sample = "walls/sample" over Items uses ["stencil"] {
        table: Table[List(table)], weights: Read[Terms(table)], constants: Read[Each(1)], values: Read[Donors(table)],
        sums: Write[Each(1)],
    }

    /// Adds a list, times `sign`, to the targets.
    Shift = "walls/shift" over Items uses ["stencil"] {
        table: Table[List(table)], shifts: Read[Each(1)], values: Write[Targets(table)], sign: Real,
    }

    /// Sets each target to `kept` times itself plus the weighted sum of its donors, where their tiles are running. So a
    /// real cell gets its fraction of the net inflow of the cells linked to it, or those get its value.
    Pool = "walls/pool" over Items uses ["stencil"] {
        table: Table[List(table)], weights: Read[Terms(table)], running: Read[Tiles], values: Write[Places(table)],
        kept: Count,
    }

    /// Takes into the band, marked 2, each real cell that has a linked cell in it.
    CloseBand = "walls/close_band" over Items uses ["stencil"] {
        table: Table[List(table)], band: Write[Tiles],
    }

    /// The contact angle: sets `change` at each ghost cell in a running tile so that C + Y meets the wall law.
    Contact = "walls/contact" over Items uses ["stencil", "profile", "probe", "atanh", "distance_probe", "wall_law"] {
        table: Table[List(table)], weights: Read[Terms(table)],
        /// `geometry::WallPoint` of each ghost.
        points: Read[Each(WallPoint::NUMBERS)],
        // A single entry of `memory` stands for none, where no ghost has friction or hysteresis.
        running: Read[Tiles], phase: Read[Places(table)], memory: Read[Each(3 * usize::from(memory.len > 1))],
        change: Write[Places(table)],
        /// If `still` is above zero, a ghost whose `predicted` is larger in size is left as it is.
        predicted: Read[Targets(table)], still: Real,
        thickness: Real,
        /// λ, and the time from the start of the step to C + Y.
        gradient: Real, elapsed: Real,
        /// For a thin interface: the play in the cosine at 90°, and ε Δμ / (λ elapsed).
        play: Real, lag: Real,
        is_straight: Count, is_thin: Count,
    }

    /// Ends a step of contact-line friction, or with no time elapsed starts the first. Takes the gradient of C and the
    /// velocity along each ghost's wall, and turns the gradient into Young's stress over the viscosity, L ∇C/μ.
    Remember = "walls/remember" over Items uses ["stencil", "profile", "probe", "atanh", "distance_probe", "wall_law", "blend", "fluids"] {
        table: Table[List(table)], weights: Read[Terms(table)], points: Read[Each(WallPoint::NUMBERS)],
        phase: Read[Donors(table)], velocities: Read[EachAxis], slopes: Write[EachAxis], memory: Write[Each(3)],
        viscosities: PerFluid, thickness: Real, gradient: Real, elapsed: Real,
        /// Of the slip that the stress drives.
        speed_limit: Real,
        sharpness: Real, harmonic: Count, is_thin: Count,
    }
}
