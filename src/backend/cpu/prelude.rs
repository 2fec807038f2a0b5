//! What every twin imports.

pub(super) use super::common::ring::Ring;
pub(super) use super::lanes::{Lanes, Number, Real};
pub(super) use super::launch::{Group, Item, Job, Row, Stretch, Sweep};
pub(super) use super::pointer::{Each, Indices, On, Packed, Pointer, Vectors};
pub(super) use crate::backend::{PerFluid, registers};
pub(super) use crate::grid::{Coordinates, Grid, TILE};
