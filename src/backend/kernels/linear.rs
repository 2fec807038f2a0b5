//! Multigrid and conjugate gradients for L q = Σ conductance · (q − neighbour) = r.
//! `inverse` is one over the diagonal of L, and 0 where a cell has no unknown. `plain` is the conductance in each tile
//! that has only one, and otherwise 0.
//!
//! Also the transform of the spectral solver.

kernels! {
    /// Fills `inverse` where `owned` is not 0, and with `marks_plain` also `plain`.
    Diagonal = "linear/diagonal" over Cells {
        conductance: Read[Vector], owned: Fractions, inverse: Write, plain: Write[Tiles], marks_plain: Count,
    }

    /// The face coefficients of the next level. Runs over that level.
    Coarsen = "linear/coarsen" over Rows {
        fine: Read[OtherVector], coarse: Write[Vector],
        /// For each axis, the ratio of the distances between cell centres.
        scale: Reals,
    }

    /// One weighted Jacobi step.
    Smooth = "linear/smooth" over Cells uses ["poisson"] {
        conductance: Read[UnevenVector], inverse: Read[Uneven], plain: Read[Plain], residual: Read, values: Read,
        smoothed: Write, weight: Real,
    }

    /// The last Jacobi step of a cycle.
    Finish = "linear/finish" over Cells uses ["poisson"] {
        conductance: Read[UnevenVector], inverse: Read[Uneven], plain: Read[Plain], residual: Read, values: Read,
        smoothed: Write, weight: Real,
    } -> FinishResults {
        sums { alignment }
        maxima {}
    }

    /// Sums what `values` leaves of the residual onto the next level, and takes its first Jacobi step there.
    /// Runs over that level.
    Restrict = "linear/restrict" over Rows uses ["poisson"] {
        conductance: Read[UnevenVector], inverse: Read[Uneven], plain: Read[Plain], residual: Read[OtherScalar],
        values: Read[OtherScalar],
        coarse_inverse: Read, coarse_residual: Write, coarse_values: Write, weight: Real,
    }

    /// Adds to each cell the value of the coarse cell that holds it.
    Prolong = "linear/prolong" over Rows {
        coarse: Read[OtherScalar], values: Write,
    }

    /// A whole cycle over the small levels, from `first` into `answer`. They lie end to end in each field, and `levels`
    /// gives each one's cells, its strides along y and z, and its origin. `periodic` has one bit for each axis.
    Bottom = "linear/bottom" over Groups uses ["levels"] {
        levels: Table[Entries(6 * (last + 1))], conductance: Read[Vector], inverse: Read, residual: Write, first: Write,
        answer: Write,
        gentle: Real, strong: Real,
        /// The number of the last level, and the pairs of Jacobi steps that stand for a solve there.
        last: Count, pairs: Count,
        periodic: Count,
    }

    /// `Coarsen` and `Diagonal` for those levels, from the conductance of the first.
    BottomLevels = "linear/bottom_levels" over Groups uses ["levels"] {
        levels: Table[Entries(6 * (last + 1))], conductance: Write[Vector], inverse: Write, last: Count, periodic: Count,
    }

    /// The next search direction. `now` and `before` are the registers with `r · z`.
    Direction = "linear/direction" over Cells {
        smoothed: Read, direction: Write, now: Count, before: Count,
    }

    /// `image` = L `values`.
    Apply = "linear/apply" over Cells uses ["poisson"] {
        conductance: Read[UnevenVector], inverse: Read[Uneven], plain: Read[Plain], values: Read, image: Write,
    } -> ApplyResults {
        sums { curvature }
        maxima {}
    }

    /// A step of conjugate gradients. Its results are the registers from `RESIDUAL` on.
    Descend = "linear/descend" over Cells {
        direction: Read, image: Read, inverse: Read, solution: Write, residual: Write, smoothed: Write,
        weight: Real,
        /// The squares of the fields of `linear::Leniency`.
        tolerance: Real, most_left: Real,
        now: Count,
    } -> DescendResults {
        sums { residual }
        maxima { iterations, enough }
    }

    /// Records how a solve ended. Its results are the registers from `MOST_ITERATIONS` on.
    Tally = "linear/tally" over Items {
        /// The largest miss worth recording.
        ceiling: Real,
        /// Whether a solve that has not converged halts the device, in place of counting as a miss.
        may_halt: Count,
    } -> TallyResults {
        sums {}
        maxima { most_iterations, worst_miss, solves, halted }
    }

    /// Transforms every line along `axis` to its modes if `forward`, and from them if `backward`. With both, it
    /// divides each mode in between by a polynomial in its eigenvalue. `linear::spectral` makes the tables.
    Transform = "linear/transform" over Groups {
        values: Write,
        /// Room for each group's lines, if they are too long for workgroup memory. The twin needs none.
        scratch: Write[Whole],
        /// The slot of each cell, the place of each wave, and the radix of each pass.
        table: Table[Whole],
        /// Complex numbers: `len` each of twist, own, partner and transposed partner, then those of the passes.
        weights: Read[Whole],
        /// Those of x, y and z, end to end.
        eigenvalues: Read[Whole],
        coefficients: Reals, axis: Count, forward: Count, backward: Count,
        /// One bit for each axis whose first entries are read and written as zero.
        held: Count,
        /// The length of the FFT, and what a wave and its partner add up to.
        len: Count, mirror: Count,
        /// For the shader: the entries of a line, its passes, and the pairs of lines in a group, a power of two.
        padded: Count, passes: Count, batch: Count,
    }
}
