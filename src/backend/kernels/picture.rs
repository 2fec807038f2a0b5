//! The 3D view. Both kernels read one layer of halo, and draw nothing in a plane.
//!
//! The drawn fluid is where `phase` times `side` is positive. `levels` holds 16 bits for each entry of a field: a smooth
//! function that is positive in the pores and negative in the solids. It is read only with `has_solids`.

kernels! {
    /// For each cube of `brick` cells a side, with x running fastest: 1 if the drawn fluid's surface may pass through
    /// it, plus 2 if a solid's may.
    Bricks = "picture/bricks" over Items uses ["scene"] {
        phase: Read, levels: Table[Whole], marks: Write[Each(1)], side: Real, brick: Count, has_solids: Count,
    }

    /// The premultiplied RGBA that each ray gathers within the grid. Two entries of `samples` give its offsets from
    /// `eye` along `right` and `up`. Points are in cells from the lowest corner of the whole box.
    March = "picture/march" over Items uses ["scene"] {
        phase: Read, levels: Table[Whole], marks: Read[Whole], samples: Read[Each(2)], colours: Write[Each(4)],
        eye: Reals, right: Reals, up: Reals,
        /// No component is zero.
        forward: Reals,
        /// The corners of all that is drawn. Bodies are closed where these faces cut them, and not at other ends of the grid.
        low: Reals, high: Reals,
        /// Solids are left out where a point is nearer than this along all three axes.
        cut: Reals,
        tint: Reals, opacity: Real, side: Real, brick: Count, has_solids: Count,
        /// 0 leaves solids open at `low` and `high`, so that only the far wall of a cavity shows.
        closes_solids: Count,
    }
}
