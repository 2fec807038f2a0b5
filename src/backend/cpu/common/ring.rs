//! The weights of a grid that is turned about x = 0; see `shaders/common/ring.wgsl`.

use crate::backend::cpu::prelude::*;

/// The radius of a place, if the grid is round.
#[derive(Clone, Copy)]
pub struct Ring<V>(Option<V>);

impl<V: Lanes> Ring<V> {
    /// Of the centre of cell i.
    #[inline(always)]
    pub fn of(grid: &Grid, i: usize) -> Self {
        if !grid.is_round {
            return Self(None);
        }
        let column = (i + grid.stride[1] + 1 - grid.origin) as u32 % grid.stride[1] as u32;
        Self(Some((V::counting() + (f64::from(column) - 0.5)).abs()))
    }

    /// At this x.
    #[inline(always)]
    pub fn at(grid: &Grid, x: V) -> Self {
        Self(if grid.is_round { Some(x) } else { None })
    }

    /// Of a cell's low face along a.
    #[inline(always)]
    pub fn face(self, a: usize) -> Self {
        match self.0 {
            Some(r) if a == 0 => Self(Some((r - 0.5).at_least(0.5))),
            _ => self,
        }
    }

    /// Of the centre of the cell before this one along a.
    #[inline(always)]
    pub fn behind(self, a: usize) -> Self {
        match self.0 {
            Some(r) if a == 0 => Self(Some((r - 1.0).at_least(0.5))),
            _ => self,
        }
    }

    #[inline(always)]
    pub fn weigh(self, value: V) -> V {
        match self.0 {
            Some(r) => value * r,
            None => value,
        }
    }

    /// What the weight gains over half a cell along a, if anything.
    #[inline(always)]
    pub fn flare(self, a: usize) -> Option<V> {
        match self.0 {
            Some(r) if a == 0 => Some(V::splat(0.5) / r),
            _ => None,
        }
    }

    /// A value that lies this many half cells farther along a, weighted against this place.
    #[inline(always)]
    pub fn beside(self, a: usize, halves: f64, value: V) -> V {
        match self.flare(a) {
            Some(flare) => value * (flare * halves + 1.0),
            None => value,
        }
    }

    /// What enters through the two sides along a.
    #[inline(always)]
    pub fn net(self, a: usize, low: V, high: V) -> V {
        match self.flare(a) {
            Some(flare) => (low - high) - (low + high) * flare,
            None => low - high,
        }
    }
}
