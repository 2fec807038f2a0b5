//! Twins of the shaders in `shaders/open/`.

mod admit;
mod through;
mod valve;
