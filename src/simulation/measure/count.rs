//! Counts the separate bodies of a fluid, a layer at a time. Cells join across their faces, periodic ones too.

use std::collections::BTreeSet;
use std::ops::Range;

use super::fields::{Quantity, ReadLayer};
use crate::Result;
use crate::case::{Case, Face, Phase};
use crate::sets::Sets;

/// A body has a cell with more of the fluid than this. Cut cells along a contact line can leave specks with less.
const CORE: f64 = 0.5;

/// Cells in a row that all hold the fluid.
#[derive(Clone)]
struct Run {
    cells: Range<usize>,
    /// `None` until it has met another run.
    body: Option<usize>,
}

/// Those that have met are in one set.
#[derive(Default)]
struct Bodies {
    sets: Sets,
    has_core: Vec<bool>,
}

impl Bodies {
    fn start(&mut self) -> usize {
        self.has_core.push(false);
        self.sets.add()
    }

    fn join(&mut self, run: &mut Run, other: Option<usize>) {
        match run.body.zip(other) {
            Some((a, b)) => self.sets.join(a, b, false),
            None => run.body = run.body.or(other),
        }
    }

    /// The sets that have a core.
    fn count(self) -> usize {
        let roots = self.sets.into_roots().into_iter().zip(self.has_core);
        roots.filter_map(|(root, has_core)| has_core.then_some(root)).collect::<BTreeSet<_>>().len()
    }

    /// Joins the runs of a row to those that they touch in a row beside it.
    fn join_rows(&mut self, row: &mut [Run], mut beside: &[Run]) {
        for run in row {
            beside = &beside[beside.iter().take_while(|other| other.cells.end <= run.cells.start).count()..];
            let end = run.cells.end;
            beside.iter().take_while(|other| other.cells.start < end).for_each(|other| self.join(run, other.body));
        }
    }
}

/// `cells` holds all of the fluid, so that no other layers across z need be read.
pub(crate) fn bodies(
    case: &Case,
    has_solids: bool,
    fluid: Phase,
    cells: &[Range<usize>; 3],
    read: ReadLayer,
) -> Result<usize> {
    if cells.iter().any(Range::is_empty) {
        return Ok(0);
    }
    let size = case.domain.cells;
    let wraps = [0, 1, 2].map(|a| matches!(case.boundary[a][0], Face::Periodic) && cells[a].len() == size[a]);
    let side = if fluid == Phase::Liquid { 1.0 } else { -1.0 };
    let (mut bodies, mut first, mut last) = (Bodies::default(), Vec::new(), Vec::<Vec<Run>>::new());
    for z in cells[2].clone() {
        let phase = read(Quantity::Phase, z)?;
        // The phase goes on into the solids, where it could bridge a thin one.
        let fraction = if has_solids { read(Quantity::FluidFraction, z)? } else { Vec::new() };
        let mut layer: Vec<Vec<Run>> = Vec::new();
        for y in cells[1].clone() {
            let is_inside = |i: usize| side * phase[i] > 0.0 && fraction.get(i).is_none_or(|&open| open > 0.5);
            let mut row = runs(cells[0].clone(), |x| is_inside(y * size[0] + x));
            for beside in [layer.last(), last.get(layer.len())].into_iter().flatten() {
                bodies.join_rows(&mut row, beside);
            }
            for run in &mut row {
                let body = *run.body.get_or_insert_with(|| bodies.start());
                bodies.has_core[body] |= phase[y * size[0]..][run.cells.clone()].iter().any(|c| side * c > CORE);
            }
            if let [low, .., high] = &mut row[..]
                && wraps[0]
                && (low.cells.start..high.cells.end).len() == size[0]
            {
                bodies.join(high, low.body);
            }
            layer.push(row);
        }
        if let ([low, .., high], true) = (&mut layer[..], wraps[1]) {
            bodies.join_rows(high, low);
        }
        if first.is_empty() {
            first.clone_from(&layer);
        }
        last = layer;
    }
    if wraps[2] {
        last.iter_mut().zip(&first).for_each(|(high, low)| bodies.join_rows(high, low));
    }
    Ok(bodies.count())
}

fn runs(mut cells: Range<usize>, is_inside: impl Fn(usize) -> bool) -> Vec<Run> {
    let (end, mut runs) = (cells.end, Vec::new());
    while let Some(start) = cells.find(|&x| is_inside(x)) {
        runs.push(Run { cells: start..cells.find(|&x| !is_inside(x)).unwrap_or(end), body: None });
    }
    runs
}
