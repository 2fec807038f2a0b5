//! Twins of the shaders in `shaders/open/`.

mod admit;
mod entrance;
mod through;
mod valve;
