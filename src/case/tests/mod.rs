mod catalogue;
mod display;
mod fuzz;
mod reading;
mod refusals;
mod spelling;

pub(super) use catalogue::note_asked;

use super::*;

const SINGLE: &str = "\
[domain]
size = [2, 1]
cells = [64, 32]

[liquid]
density = 1
viscosity = 0.5

[time]
end = 1
";

/// Follows [`SINGLE`], from line 11.
const DROP: &str = "\
[ambient]
density = 0.1
viscosity = 0.05

[interface]
tension = 1

[[drop]]
shape = 'sphere'
center = [1, 0]
radius = 0.5
";

fn two_phase(more: &str) -> String {
    format!("{SINGLE}{DROP}{more}")
}

fn wall(case: &Case, axis: usize, end: usize) -> &Surface {
    let Face::Wall(surface) = &case.boundary[axis][end] else { panic!("not a wall") };
    surface
}

/// `Debug` shows every field, and floats exactly.
#[track_caller]
fn assert_same(a: &impl std::fmt::Debug, b: &impl std::fmt::Debug) {
    // A written case gives the keys that were left to their defaults.
    let [a, b] = [format!("{a:?}"), format!("{b:?}")]
        .map(|text| text.replace("is_default: [true", "is_default: [false").replace("[false, true]", "[false, false]"));
    assert_eq!(a, b);
}
