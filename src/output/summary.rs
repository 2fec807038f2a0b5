//! `summary.json`: how the run ended.

use serde::{Deserialize, Serialize};

use super::file::{self, cannot_write};
use super::folder::{Folder, SUMMARY};
use super::text::precision_label;
use crate::Result;
use crate::simulation::Simulation;

#[derive(Debug, Serialize)]
pub(crate) struct Summary {
    #[serde(flatten)]
    pub status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    title: Option<String>,
    time: f64,
    steps: u64,
    cells: usize,
    axisymmetric: bool,
    slabs: usize,
    backend: &'static str,
    device: String,
    precision: &'static str,
    porosity: f64,
    connected_porosity: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub permeability: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    breakthrough_time: Option<f64>,
    numbers: serde_json::Map<String, serde_json::Value>,
    warnings: Vec<String>,
    pub seconds: Seconds,
    version: &'static str,
}

#[derive(Debug, Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub(crate) enum Status {
    Finished,
    Steady,
    Interrupted,
    Failed { error: String },
}

/// Wall-clock time, by what it was spent on.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Seconds {
    pub setup: f64,
    pub stepping: f64,
    pub output: f64,
}

impl Summary {
    /// Of a run that has finished, with no time spent.
    pub fn new(simulation: &Simulation) -> Self {
        let case = simulation.case();
        Self {
            status: Status::Finished,
            title: case.title.clone(),
            time: simulation.time(),
            steps: simulation.steps(),
            cells: case.domain.cells.iter().product(),
            axisymmetric: case.domain.is_axisymmetric,
            slabs: simulation.slabs(),
            backend: simulation.backend(),
            device: simulation.device().to_owned(),
            precision: precision_label(simulation.precision()),
            porosity: simulation.porosity().whole,
            connected_porosity: simulation.porosity().connected,
            permeability: None,
            breakthrough_time: simulation.breakthrough_time(),
            numbers: simulation.numbers().into_iter().map(|(name, value)| (name.into(), value.into())).collect(),
            warnings: simulation.warnings().to_vec(),
            seconds: Seconds::default(),
            version: env!("CARGO_PKG_VERSION"),
        }
    }

    pub fn write(&self, folder: &Folder) -> Result<()> {
        let path = folder.path().join(SUMMARY);
        let text = serde_json::to_string_pretty(self).map_err(|cause| cannot_write(&path, cause))?;
        file::write(&path, text + "\n")
    }
}
