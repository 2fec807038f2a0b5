//! Formats that hold pictures, whose pixels have a colour and are decoded a page at a time.

mod description;
mod page;
mod patch;
mod single;
mod stack;

pub(super) use single::{bmp, jpeg, png};
pub(super) use stack::tiff;
