//! Long runs survive: resuming, signals, failures and blow-up, on the `meniscus` binary.

mod blowup;
#[path = "../common/mod.rs"]
mod common;
#[cfg(target_os = "linux")]
mod drivers;
#[cfg(target_os = "linux")]
mod failures;
#[cfg(unix)]
mod memory;
mod resume;
mod round;
#[cfg(unix)]
mod signals;
mod stages;
mod timed;

use common::Workspace;

/// A drop on a wall. Lengths are in cells.
const DROP: &str = r#"
domain = { size = [32, 32], cells = [32, 32] }
liquid = { density = 1, viscosity = 0.2 }
ambient = { density = 0.5, viscosity = 0.1 }
interface = { tension = 1 }
wetting = { contact_angle = 70 }
drop = [{ shape = "sphere", center = [16, 0], radius = 9 }]
output = { frames = false }
"#;

/// With `drop.toml`, which has no end yet, and `rich.toml`, which has every kind of state.
fn workspace() -> Workspace {
    Workspace::with(&[("drop.toml", DROP), ("rich.toml", include_str!("version_1.toml"))])
}
