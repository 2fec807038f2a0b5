//! `meniscus._native`. Its calls block, without the GIL. The package around it waits for them, and handles arrays.

mod case;
mod compute;
mod simulation;
mod watch;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use self::case::Case;
use self::compute::Compute;
use self::watch::Watch;

#[pyfunction]
fn run(
    py: Python<'_>,
    case: &Case,
    compute: &Compute,
    destination: (Option<PathBuf>, bool, bool),
    keep: Vec<PathBuf>,
    watch: &Watch,
) -> PyResult<PathBuf> {
    let mut job = meniscus::Job::default();
    ((job.out, job.overwrite, job.resume), job.keep) = (destination, keep);
    compute.work(py, || meniscus::run(&case.0, &compute.options, &job, watch))
}

#[pyfunction]
fn command(py: Python<'_>, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| meniscus::cli::main_within(launcher, arguments))
}

#[pyfunction]
fn encode_png(rgb: &[u8], width: u32, height: u32) -> PyResult<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(rgb));
    written.map(|()| bytes).map_err(|cause| PyValueError::new_err(cause.to_string()))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Case, Compute, Watch, command, encode_png, run, simulation::Simulation};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
