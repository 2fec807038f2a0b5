//! The paper's two schemes, whose pressure equation is split so that its coefficients are constant.
//! Their `pressure` holds p, then the potential s of the last correction of the velocity.

kernels! {
    /// The Euler increment of the classic Cahn-Hilliard equation, laid out as `phase::Increment` leaves it.
    Rate = "paper/rate" over Cells {
        phase: Read, potential: Read, velocity: Read[Vector], aperture: Fractions[Vector], volume: Fractions, change: Write,
        mobility: Real, step: Real,
    }

    /// Replaces `change` and `kept` by two weighted sums of them in real cells, and by zero elsewhere.
    Blend = "paper/blend" over Cells {
        volume: Fractions, change: Write, kept: Write,
        change_to_change: Real, kept_to_change: Real, change_to_kept: Real, kept_to_kept: Real,
    }

    /// The Adams-Bashforth prediction of the velocity. Unless `is_explicit`, it has the mass flux, takes one Euler step
    /// of the viscosity, and gives only the increment. `rate` keeps the acceleration for the next step.
    Predict = "paper/predict" over Cells uses ["ring", "blend", "fluids", "stress", "push"] {
        velocity: Read[Vector], phase: Read, potential: Read, pressure: Read[Fields(2)], aperture: Fractions[Vector],
        rate: Write[Vector], next: Write[Vector],
        densities: PerFluid, viscosities: PerFluid, gravity: Reals, body_force: Reals, step: Real, ratio: Real,
        /// The factor of the last correction in this step's guess at it.
        carry: Real,
        /// 1 to include the old pressure, or 0 to leave it to `Push`.
        pushed: Real,
        /// As in `flow::Forces`.
        diffusion: Real, speed_limit: Real,
        sharpness: Real, harmonic: Count, is_explicit: Count,
    }

    /// Turns the increment in `next` into the prediction.
    Complete = "paper/complete" over Cells {
        velocity: Read[Vector], correction: Read, aperture: Fractions[Vector], next: Write[Vector], carry: Real,
    }

    /// Adds the old pressure's part to every open face.
    Push = "paper/push" over Cells uses ["push", "blend"] {
        phase: Read, pressure: Read[Fields(2)], aperture: Fractions[Vector], next: Write[Vector],
        densities: PerFluid, step: Real, carry: Real,
    }

    /// −∇·(Au).
    Inflow = "paper/inflow" over Cells {
        velocity: Read[Vector], aperture: Fractions[Vector], inflow: Write,
    }

    /// Corrects every open face by ∇s, and adds s to the pressure: beside real faces, or `everywhere`.
    Project = "paper/project" over Cells {
        aperture: Fractions[Vector], velocity: Write[Vector], pressure: Write[Fields(2)], pressure_weight: Real,
        everywhere: Count,
    }
}
