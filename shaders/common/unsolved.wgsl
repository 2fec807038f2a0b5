// As a face's source of momentum, this says that it has no equation, which spares the viscous sweeps its aperture.
const UNSOLVED: f32 = 1e30;

// A porous plate may have scaled the mark down.
fn if_solved(value: f32, mark: f32) -> f32 {
    return select(value, 0.0, mark > 1e-6 * UNSOLVED);
}
