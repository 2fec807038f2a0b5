// The band: the cells of an interface, which take the stages and the finer terms. `predicted` holds C at the end of the
// step there, and ±PURE_MARK in all other cells.

const PURE_MARK: f32 = 2.0;
const MOST_MIXED: f32 = 1.5;
// As a face's drift, it keeps that face out of the stages.
const LEFT_OUT: f32 = 1e9;

// Above zero in the band.
fn mixed(c: f32) -> f32 {
    return MOST_MIXED - abs(c);
}
