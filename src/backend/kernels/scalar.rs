//! Passive scalars. Changes are per volume in real cells, and the net inflow in others, for `Pool` to hand on.

kernels! {
    /// The rise over each real cell along each axis, third order at the face downstream, and limited so that no face
    /// value passes a neighbour's (Koren 1993).
    Slopes = "scalar/slopes" over Cells {
        values: Read, velocity: Read[Vector], aperture: Fractions[Vector], volume: Fractions, slopes: Write[Vector],
    }

    /// Sets `change` to `kept` times itself, plus what the flow carries in over `step`. Values are counted from the
    /// cell's own, so that what divergence the velocity has left piles nothing up.
    Carry = "scalar/carry" over Cells uses ["ring"] {
        values: Read, slopes: Read[Vector], velocity: Read[Vector], aperture: Fractions[Vector], volume: Fractions,
        change: Write, kept: Real, step: Real,
    }

    /// One Runge-Kutta-Legendre stage of diffusion through the faces. It replaces `older`.
    Diffuse = "scalar/diffuse" over Cells uses ["ring"] {
        last: Read, older: Write, source: Read, aperture: Fractions[Vector], volume: Fractions,
        last_weight: Real, older_weight: Real, source_weight: Real, flux_weight: Real,
    }

    /// Adds what walls give to the cells that they touch.
    Exchange = "scalar/exchange" over Items uses ["stencil"] {
        table: Table[List(table)], weights: Read[Terms(table)], constants: Read[Each(1)], values: Read[Donors(table)],
        change: Write[Targets(table)], flux_weight: Real,
    }

    /// The integral and the range of a scalar.
    Survey = "scalar/survey" over Cells uses ["ring", "finite"] {
        values: Read, volume: Fractions, level: Real, greatest: Real,
    } -> SurveyResults {
        sums {
            volume,
            /// The integral of the values less `level`.
            excess,
            /// The count of those that pass `greatest` in size, or are no numbers.
            bad_values,
        }
        maxima { most_above, most_below }
    }
}
