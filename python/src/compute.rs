//! Where work is done, and how its failures become exceptions.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use meniscus::{BackendChoice, Error, Options, Precision};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// That of a main thread, where the command does this work.
const STACK_BYTES: usize = 8 << 20;

/// Does `work` without the GIL.
pub fn guarded<T: Send>(py: Python<'_>, work: impl FnOnce() -> meniscus::Result<T> + Send) -> PyResult<T> {
    match py.detach(|| catch_unwind(AssertUnwindSafe(work))) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(Error::Input(text))) => Err(PyValueError::new_err(text)),
        Ok(Err(error)) => Err(PyRuntimeError::new_err(error.to_string())),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(PyRuntimeError::new_err(format!("a fault in Meniscus itself: {}", text.unwrap_or("unknown"))))
        }
    }
}

/// The options of `meniscus run`, with threads of its own. A global pool would have one size, and not survive a fork.
#[pyclass(frozen, module = "meniscus._native")]
#[derive(Clone)]
pub struct Compute {
    pub options: Options,
    pool: Arc<ThreadPool>,
}

fn word<T: Copy>(key: &str, given: &str, words: &[(&str, T)]) -> PyResult<T> {
    words.iter().find(|(word, _)| word.eq_ignore_ascii_case(given)).map(|&(_, value)| value).ok_or_else(|| {
        let words: Vec<_> = words.iter().map(|(word, _)| format!("{word:?}")).collect();
        PyValueError::new_err(format!("`{key}` must be one of {}, not {given:?}", words.join(", ")))
    })
}

#[pymethods]
impl Compute {
    #[new]
    fn new(
        backend: &str,
        device: Option<String>,
        precision: &str,
        threads: Option<usize>,
        slabs: Option<usize>,
    ) -> PyResult<Self> {
        let backends = [("auto", BackendChoice::Auto), ("gpu", BackendChoice::Gpu), ("cpu", BackendChoice::Cpu)];
        let mut options = Options::default();
        options.backend = word("backend", backend, &backends)?;
        options.precision = word("precision", precision, &[("f32", Precision::F32), ("f64", Precision::F64)])?;
        (options.device, options.slabs) = (device, slabs);
        let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?;
        Ok(Self { options, pool: pool.into() })
    }
}

impl Compute {
    pub fn work<T: Send>(&self, py: Python<'_>, work: impl FnOnce() -> meniscus::Result<T> + Send) -> PyResult<T> {
        guarded(py, || self.install(work))
    }

    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }
}
