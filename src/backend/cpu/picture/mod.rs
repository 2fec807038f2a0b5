//! Twins of the shaders in `shaders/picture/`. A picture needs no more than f32, whatever the fields are stored in.

mod bricks;
mod march;
pub(crate) mod paint;
