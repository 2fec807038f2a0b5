//! Reductions for the shape of a drop, which is where `phase` times `side` is positive.
//!
//! Points are in cells from the lowest corner of the whole box, and `corner` is that of the grid. Heights are along `axis`
//! from `base`. An axis that is not periodic has a period too long to matter.

use crate::geometry::WallPoint;

kernels! {
    /// Results: for each axis, how far the drop's cells reach from the high end of the box, and from the low end; then
    /// `lift` plus the greatest height of the interface.
    Extent = "drop/extent" over Rows uses ["image"] maxima 7 {
        phase: Read, aperture: Shares[Vector], volume: Shares,
        corner: Reals, size: Reals, periods: Reals, base: Reals, axis: Reals, lift: Real, side: Real,
    }

    /// Integrals over the wall that the drop touches. Results: three each of the normal, and of the cosine and the sine of
    /// the position within its period; three each of the offset from the axis and of its square, over the projection
    /// along the axis; the area and its projection; then a weight that peaks on the contact line, and that times the height.
    Patch = "drop/patch" over Items uses ["stencil", "profile", "probe", "image"] sums 19 {
        table: Table[List(table)], weights: Read[Terms(table)], points: Read[Each(WallPoint::NUMBERS)],
        phase: Read[Donors(table)],
        corner: Reals, periods: Reals, base: Reals, axis: Reals, thickness: Real, edge: Real, side: Real,
    }
}
