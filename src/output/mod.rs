//! The files of a run. `docs/output.md` describes them.

mod animation;
mod checkpoint;
mod destination;
mod fields;
mod file;
mod folder;
mod frames;
mod mesh;
mod report;
mod series;
mod space;
mod stages;
mod summary;
mod text;

pub(crate) use animation::write_animation;
pub(crate) use checkpoint::{Checkpoint, Checkpoints, open_checkpoint, save_checkpoint, write_checkpoint};
pub(crate) use destination::Destination;
pub(crate) use fields::Fields;
pub(crate) use file::write as write_file;
pub(crate) use folder::{Folder, MAX_NUMBERED_FILES};
pub use frames::Frame;
pub(crate) use frames::{Frames, write_preview};
pub(crate) use report::write_report;
pub(crate) use series::Series;
pub(crate) use space::{disk_bytes, lack_of_space, stage_bytes};
pub(crate) use stages::{StageRow, write_stages};
pub(crate) use summary::{Seconds, Status, Summary};
pub(crate) use text::{grid_label, place_label, precision_label, rounded};

/// A domain with cells of side 0.5 and its lowest corner at (1, 2, 3), for the writers' tests.
#[cfg(test)]
fn test_domain(cells: [usize; 3]) -> crate::case::Domain {
    let dim = if cells[2] == 1 { 2 } else { 3 };
    crate::case::Domain {
        dim,
        is_axisymmetric: false,
        cells,
        size: std::array::from_fn(|a| if a < dim { 0.5 * cells[a] as f64 } else { 0.0 }),
        origin: [1.0, 2.0, if dim == 3 { 3.0 } else { 0.0 }],
        gravity: [0.0; 3],
        body_force: [0.0; 3],
        timed_forces: None,
        span: [0.0; 2],
    }
}

#[cfg(test)]
fn test_simulation(case: &str, settings: &[&str]) -> crate::Simulation {
    let options = crate::Options { backend: crate::BackendChoice::Cpu, ..Default::default() };
    crate::Simulation::new(&crate::Case::parse(case, settings).unwrap(), &options).unwrap()
}
