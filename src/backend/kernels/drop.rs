//! Reductions for the shape of a drop, which is where `phase` times `side` is positive.
//!
//! Points are in cells from the lowest corner of the whole box. Heights are along `axis`
//! from `base`. An axis that is not periodic has a period too long to matter.

use crate::geometry::WallPoint;

kernels! {
    /// The bounds of the drop.
    Extent = "drop/extent" over Rows uses ["image"] {
        phase: Read, aperture: Fractions[Vector], volume: Fractions,
        size: Reals, periods: Reals, base: Reals, axis: Reals, lift: Real, side: Real,
    } -> ExtentResults {
        sums {}
        maxima {
            /// How far the drop's cells reach from each end of the box.
            from_high_end[3],
            from_low_end[3],
            /// `lift` plus the greatest height of the interface.
            lifted_height,
        }
    }

    /// Integrals over the wall that the drop touches.
    Patch = "drop/patch" over Items uses ["stencil", "profile", "probe", "image"] {
        table: Table[List(table)], weights: Read[Terms(table)], points: Read[Each(WallPoint::NUMBERS)],
        phase: Read[Donors(table)],
        periods: Reals, base: Reals, axis: Reals, thickness: Real, edge: Real, side: Real,
    } -> PatchResults {
        sums {
            normal[3],
            /// Of the position within its period.
            cosine[3],
            sine[3],
            /// From the axis. This and its square are weighted by the projected area.
            offset[3],
            squared_offset[3],
            area,
            /// Along the axis.
            projected_area,
            /// It peaks on the contact line.
            line_weight,
            /// That weight times the height.
            line_height,
        }
        maxima {}
    }
}
