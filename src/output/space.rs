//! Whether the disk has room for what a case will write.

use std::path::Path;

use indicatif::HumanBytes;

use crate::backend::Precision;
use crate::case::{Cadence, Case};

/// Typical sizes in bytes, since they depend on what is shown and on the number of columns.
const FRAME: f64 = 1e5;
const ROW: f64 = 600.0;

/// About how many bytes the results take, if the steps stay as long as `step`.
pub(crate) fn disk_bytes(case: &Case, precision: Precision, step: f64) -> u64 {
    let steps = case.time.steps.map_or(f64::INFINITY, |steps| steps as f64);
    let duration = case.time.end.unwrap_or(f64::INFINITY).min(steps * step);
    // A stage's case may have no end, and then nothing can be said of its intervals.
    let duration = Some(duration).filter(|duration| duration.is_finite()).unwrap_or(0.0);
    let count = |cadence, intervals: f64| match cadence {
        Cadence::Never => 0.0,
        Cadence::Default => intervals.min(steps) + 1.0,
        Cadence::Every(interval) => (duration / interval).ceil().min(steps) + 1.0,
    };
    let (field, file) = (field_bytes(case, precision), file_bytes(case, precision));
    let output = &case.output;
    // The state is about the phase, the pressure, two velocities and the scalars. A run keeps two copies to go back
    // to, and with checkpoints two more and one being written.
    let state = (2 + 2 * case.domain.dim + case.scalars.len()) as f64 * field;
    let states = if output.checkpoint.is_some() { 5.0 } else { 2.0 } * state;
    (states + count(output.fields, 1.0) * file + count(output.frames, 50.0) * FRAME + count(output.series, 200.0) * ROW)
        as u64
}

/// What the files at the ends of its stages add.
pub(crate) fn stage_bytes(case: &Case, precision: Precision) -> u64 {
    let writes = case.stages.iter().skip(1).filter(|stage| stage.case.output.fields != Cadence::Never);
    (writes.count() as f64 * file_bytes(case, precision)) as u64
}

fn field_bytes(case: &Case, precision: Precision) -> f64 {
    (case.domain.cells.iter().product::<usize>() * precision.bytes()) as f64
}

/// The phase, three components of the velocity, the pressure, the fluid fraction, and the scalars.
fn file_bytes(case: &Case, precision: Precision) -> f64 {
    (6 + case.scalars.len()) as f64 * field_bytes(case, precision)
}

/// A warning if `folder`, which need not exist yet, has less than `needed` bytes free.
pub(crate) fn lack_of_space(needed: u64, folder: &Path) -> Option<String> {
    let folder = std::path::absolute(folder).ok()?;
    let free = folder.ancestors().find_map(|folder| fs4::available_space(folder).ok())?;
    (needed > free).then(|| {
        format!(
            "the results will take about {}, but the disk of {} has {} free; write fields less often, or choose another \
             --out",
            HumanBytes(needed),
            folder.display(),
            HumanBytes(free)
        )
    })
}
