//! A simulation that any thread may call, one at a time.

use std::path::PathBuf;
use std::sync::Mutex;

use meniscus::{Error, Quantity, Watcher};
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::case::{Case, borrowed};
use crate::compute::{Compute, guarded};
use crate::watch::Watch;

#[pyclass(frozen, module = "meniscus._native")]
pub struct Simulation {
    inner: Mutex<meniscus::Simulation>,
    compute: Compute,
}

impl Simulation {
    fn work<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut meniscus::Simulation) -> meniscus::Result<T> + Send,
    ) -> PyResult<T> {
        // The lock comes first: a thread of the pool that waited for it might be the one that holds it.
        guarded(py, || {
            let broken = |_| Error::Run("this simulation met a fault earlier; start a new one".into());
            let simulation = &mut *self.inner.lock().map_err(broken)?;
            self.compute.install(|| work(simulation))
        })
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(py: Python<'_>, case: &Case, compute: &Compute) -> PyResult<Self> {
        let inner = compute.work(py, || meniscus::Simulation::new(&case.0, &compute.options))?;
        Ok(Self { inner: inner.into(), compute: compute.clone() })
    }

    /// To the time `until`, by `steps` at most, and if it `settles` only until it is steady.
    fn advance(&self, py: Python<'_>, until: f64, steps: Option<u64>, settles: bool, watch: &Watch) -> PyResult<()> {
        self.work(py, |it| {
            let (start, first) = (it.time(), it.steps());
            let last = steps.map_or(u64::MAX, |steps| first.saturating_add(steps));
            while it.time() < until && it.steps() < last && !(settles && it.is_steady()) && !watch.wants_stop() {
                it.advance_unless(until, last - it.steps(), &|| watch.wants_stop())?;
                let by_steps = (it.steps() - first) as f64 / (last - first) as f64;
                watch.progress(by_steps.max((it.time() - start) / (until - start)), it.time(), it.steps());
            }
            Ok(())
        })
    }

    /// The array takes over the values' memory.
    fn field<'py>(&self, py: Python<'py>, kind: &str, index: usize) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let quantity = match kind {
            "phase" => Quantity::Phase,
            "pressure" => Quantity::Pressure,
            "fluid_fraction" => Quantity::FluidFraction,
            "velocity" => Quantity::Velocity(index),
            _ => Quantity::Scalar(index),
        };
        Ok(PyArray1::from_vec(py, self.work(py, |it| it.field(quantity))?))
    }

    /// Its width, and its pixels.
    fn frame<'py>(&self, py: Python<'py>) -> PyResult<(usize, Bound<'py, PyArray1<u8>>)> {
        let frame = self.work(py, |it| it.frame())?;
        Ok((frame.width, PyArray1::from_vec(py, frame.pixels.into_flattened())))
    }

    fn diagnostics(&self, py: Python<'_>) -> PyResult<Vec<(String, f64)>> {
        self.work(py, |it| it.diagnostics())
    }

    fn set(&self, py: Python<'_>, settings: Vec<String>) -> PyResult<()> {
        self.work(py, |it| it.set(&borrowed(&settings)))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.work(py, |it| it.save(path))
    }

    fn load(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.work(py, |it| it.load(path))
    }

    fn case(&self, py: Python<'_>) -> PyResult<Case> {
        self.work(py, |it| Ok(Case(it.case().clone())))
    }

    fn time(&self, py: Python<'_>) -> PyResult<f64> {
        self.work(py, |it| Ok(it.time()))
    }

    fn steps(&self, py: Python<'_>) -> PyResult<u64> {
        self.work(py, |it| Ok(it.steps()))
    }

    fn is_steady(&self, py: Python<'_>) -> PyResult<bool> {
        self.work(py, |it| Ok(it.is_steady()))
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.work(py, |it| Ok(it.warnings().into()))
    }
}
