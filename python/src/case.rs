//! A checked case.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::compute::guarded;

#[pyclass(frozen, module = "meniscus._native")]
pub struct Case(pub meniscus::Case);

pub fn borrowed(settings: &[String]) -> Vec<&str> {
    settings.iter().map(String::as_str).collect()
}

#[pymethods]
impl Case {
    #[staticmethod]
    fn parse(py: Python<'_>, text: &str, settings: Vec<String>) -> PyResult<Self> {
        guarded(py, || meniscus::Case::parse(text, &borrowed(&settings))).map(Self)
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, settings: Vec<String>) -> PyResult<Self> {
        guarded(py, || meniscus::Case::load(path, &borrowed(&settings))).map(Self)
    }

    #[staticmethod]
    fn builtin(py: Python<'_>, name: &str, settings: Vec<String>) -> PyResult<Self> {
        guarded(py, || meniscus::Case::builtin(name, &borrowed(&settings))).map(Self)
    }

    fn with_settings(&self, py: Python<'_>, settings: Vec<String>) -> PyResult<Self> {
        guarded(py, || self.0.with(&borrowed(&settings))).map(Self)
    }

    fn cells(&self) -> Vec<usize> {
        self.0.cells().into()
    }

    fn spacing(&self) -> f64 {
        self.0.spacing()
    }

    fn origin(&self) -> Vec<f64> {
        self.0.origin().into()
    }

    fn end_time(&self) -> Option<f64> {
        self.0.end_time()
    }

    fn scalar_names(&self) -> Vec<&str> {
        self.0.scalar_names().collect()
    }
}
