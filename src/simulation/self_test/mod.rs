//! Holds a GPU against the CPU twins before its first run. Nobody owns every GPU, so the program checks itself there.

mod cache;
pub(crate) mod trials;

use std::sync::{Arc, Mutex, PoisonError};

use serde::{Deserialize, Serialize};

pub(crate) use self::cache::identity;
use crate::backend::{Comparison, Context, Rigour};
use crate::{Error, Result};

/// The environment variable that lets a GPU run untested.
const SKIP: &str = "MENISCUS_SKIP_SELF_TEST";

/// In C after the whole steps. Rounding and the solver's tolerance leave about a hundredth of it.
const GREATEST_DIFFERENCE: f64 = 1e-3;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Verdict {
    /// How many were compared.
    pub kernels: usize,
    /// What differs from the CPU, and how.
    pub mismatches: Vec<(String, String)>,
}

/// Tests the kernels of `dim` dimensions, and remembers the verdict. An error means that the GPU failed meanwhile.
pub(crate) fn run(context: &Arc<Context>, dim: usize) -> Result<Verdict> {
    let comparison = Comparison::new(context, Rigour::Quick);
    trials::call_every_kernel(dim, || comparison.device())?;
    let named = |(name, how): (&str, String)| (format!("the kernel `{name}`"), how);
    let mut mismatches: Vec<_> = comparison.mismatches()?.into_iter().map(named).collect();
    if mismatches.is_empty() {
        let difference = trials::difference_in_runs(dim, context)?;
        if difference > GREATEST_DIFFERENCE {
            mismatches.push(("a whole step".into(), format!("C differs by {difference:.2e}")));
        }
    }
    let verdict = Verdict { kernels: comparison.kernels().len(), mismatches };
    cache::remember(&context.report, dim, &verdict);
    Ok(verdict)
}

/// Fails unless this adapter and driver have passed, now or before. Gives any warning for the run.
pub(crate) fn require(context: &Arc<Context>, dim: usize) -> Result<Option<String>> {
    let name = &context.report.name;
    if std::env::var_os(SKIP).is_some_and(|value| !value.is_empty() && value != "0") {
        return Ok(Some(format!("{SKIP} is set, so the GPU ({name}) was not checked against the CPU")));
    }
    // Threads that start at once need one test between them.
    static TESTING: Mutex<()> = Mutex::new(());
    let _turn = TESTING.lock().unwrap_or_else(PoisonError::into_inner);
    let verdict = cache::recall(&context.report, dim).map_or_else(|| run(context, dim), Ok)?;
    let Some((first, _)) = verdict.mismatches.first() else { return Ok(None) };
    let more = match verdict.mismatches.len() - 1 {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    Err(Error::Run(format!(
        "the GPU ({name}) failed its self-test, with wrong results in {first}{more}. A newer driver may mend that, and \
         `meniscus devices --test` prints what to put in a bug report"
    )))
}
