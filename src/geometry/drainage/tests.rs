use super::*;
use crate::grid::{End, Grid};

#[test]
fn distances_are_those_of_a_search_through_all_pairs() {
    let (grid, mut random) = (
        Grid::new(3, [9, 7, 6], [[End::Periodic; 2], [End::Wall, End::Mirror], [End::Outlet; 2]]),
        fastrand::Rng::with_seed(3),
    );
    let is_source: Vec<bool> = (0..grid.count()).map(|_| random.u8(..40) == 0).collect();
    for walls in [false, true] {
        for (at, found) in grid.span(0, 0).zip(Cells::new(&grid).squared_distances(|i| is_source[i], walls)) {
            let square = |to: [isize; 3]| {
                let along = (at[0] - to[0]).abs();
                along.min(9 - along).pow(2) + (at[1] - to[1]).pow(2) + (at[2] - to[2]).pow(2)
            };
            let sources = grid.span(0, 0).zip(&is_source).filter(|it| *it.1).map(|it| square(it.0));
            assert_eq!(sources.chain(walls.then_some((at[1] + 1).pow(2))).min(), Some(found as isize), "at {at:?}");
        }
    }
}

#[test]
fn a_wide_pore_behind_a_throat_fills_first_unless_the_fluid_must_get_there() {
    // Along x: a channel 7 wide, a throat 3 wide, and a pore 15 wide.
    let grid = Grid::new(2, [60, 17, 1], [[End::Outlet; 2], [End::Wall; 2], [End::Periodic; 2]]);
    let is_pore: Vec<bool> = grid.span(0, 0).map(|[x, y, _]| (y - 8).abs() <= [3, 1, 7][x as usize / 20]).collect();
    for (from, filled, empty) in [(None, 50, 10), (Some((0, 0)), 10, 50)] {
        let taken = invade(&Cells::new(&grid), &is_pore, if from.is_some() { 0.3 } else { 0.55 }, from);
        assert!(taken[8 * 60 + filled] && !taken[8 * 60 + empty] && !taken[8 * 60 + 30]);
        assert_eq!(taken.iter().filter(|&&it| it).count(), if from.is_some() { 150 } else { 275 });
    }
}
