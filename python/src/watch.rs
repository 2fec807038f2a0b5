//! What a long call and the thread that waits for it tell each other.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;

#[derive(Default)]
struct News {
    progress: Option<(f64, f64, u64)>,
    warnings: Vec<String>,
}

#[pyclass(frozen, module = "meniscus._native")]
#[derive(Default)]
pub struct Watch {
    is_stopped: AtomicBool,
    news: Mutex<News>,
}

impl Watch {
    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Watch {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    fn latest(&self) -> Option<(f64, f64, u64)> {
        self.news().progress
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut self.news().warnings)
    }
}

impl meniscus::Watcher for Watch {
    fn progress(&self, fraction: f64, time: f64, steps: u64) {
        self.news().progress = Some((fraction, time, steps));
    }

    fn warning(&self, text: &str) {
        self.news().warnings.push(text.into());
    }

    fn wants_stop(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }
}
