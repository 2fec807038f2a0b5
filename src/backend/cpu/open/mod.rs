//! Twins of the shaders in `shaders/open/`.

mod admit;
mod entrance;
mod press;
mod through;
mod valve;
