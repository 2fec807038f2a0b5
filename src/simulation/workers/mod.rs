//! Starts a worker for each slab. The caller holds the first, and the others repeat what is asked of it.

mod devices;
mod request;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use rayon::ThreadPoolBuilder;
use serde::{Deserialize, Serialize};

pub(crate) use self::devices::first_device;
use self::devices::{Choice, Devices};
pub(super) use self::request::Request;
use super::options::Options;
use super::setup::{Setup, memory};
use super::worker::Worker;
use crate::backend::{Device, Meter};
use crate::case::Time;
use crate::geometry::{self, Solids};
use crate::parallel::{Communicator, decode, encode, fits, most_slabs, ranks, take_slab};
use crate::{Case, Error, Result};

/// What a rank needs to start its slabs.
#[derive(Serialize, Deserialize)]
struct Start {
    /// As TOML, for other ranks.
    case: String,
    has_old_solids: bool,
    choice: Choice,
    slabs_on_rank: usize,
    threads: usize,
}

/// Loaded by the first slab of a process to need them, with their warnings.
type SharedSolids = Arc<OnceLock<Result<(Solids, Vec<String>)>>>;

/// What one slab starts from.
struct Assignment {
    case: Case,
    device: Device,
    warnings: Vec<String>,
}

/// The devices of this rank's `count` slabs, once it is known that their fields fit.
fn assign(case: &Case, devices: &mut Devices, count: usize) -> Result<Vec<Assignment>> {
    let opened = devices.for_slabs(count)?;
    memory::check_gpus(case, &opened, count * ranks::count())?;
    Ok(opened
        .into_iter()
        .map(|device| Assignment { case: case.clone(), device, warnings: devices.warnings.clone() })
        .collect())
}

/// Starts a thread for each of this rank's `count` slabs but the first, which it returns.
fn launch(count: usize, assignments: Result<Vec<Assignment>>) -> Result<Worker> {
    let assignments: Vec<_> = match assignments {
        Ok(assignments) => assignments.into_iter().map(Ok).collect(),
        Err(error) => (0..count).map(|_| Err(error.clone())).collect(),
    };
    let (mut slabs, solids) = (assignments.into_iter().zip(Communicator::connect(count)), SharedSolids::default());
    let (first_assignment, mut first) = slabs.next().expect("a rank has a slab");
    // A caller with a pool of its own has chosen how many threads to spend, so the global pool is left alone.
    let share = rayon::current_thread_index().map(|_| rayon::current_num_threads().div_ceil(count));
    for (assignment, comm) in slabs {
        let solids = solids.clone();
        let work = move || follow(start_slab(assignment, solids, comm));
        let work = move || match share.and_then(|threads| ThreadPoolBuilder::new().num_threads(threads).build().ok()) {
            Some(pool) => pool.install(work),
            None => work(),
        };
        // Without its thread a slab drops out, and the others report that.
        first.threads.extend(std::thread::Builder::new().spawn(work).ok());
    }
    start_slab(first_assignment, solids, first)
}

fn start_slab(assignment: Result<Assignment>, solids: SharedSolids, mut comm: Communicator) -> Result<Worker> {
    let Assignment { case, mut device, warnings } = match assignment {
        Ok(assignment) => assignment,
        Err(error) => return comm.conclude(Err(error)),
    };
    let prepare = || {
        device.join(comm)?;
        Ok((device.comm.all_gather(warnings)?, set_up(&case, &mut device, solids)?))
    };
    match prepare() {
        Ok((warnings, setup)) => Worker::new(&case, device, setup).map(|it| warned(it, warnings.concat())),
        Err(error) => device.conclude(Err(error)),
    }
}

fn warned(mut worker: Worker, warnings: Vec<String>) -> Worker {
    warnings.into_iter().for_each(|warning| worker.warnings.add(warning));
    worker
}

fn set_up(case: &Case, device: &mut Device, shared: SharedSolids) -> Result<Setup> {
    let (whole, comm) = (geometry::grid(case), &mut device.comm);
    let most_entries = comm.all_gather(device.most_entries)?.into_iter().min().unwrap_or(0) / LARGEST_FIELD;
    if !fits(&whole, comm.size(), most_entries) {
        return Err(Error::TooLarge(
            "a buffer is too large for the device: use fewer cells in each layer, or --backend cpu".into(),
        ));
    }
    let load = || {
        let mut warnings = Vec::new();
        Ok((geometry::load_solids(case, &mut warnings)?, warnings))
    };
    let (solids, warnings) = shared.get_or_init(load).clone()?;
    drop(shared);
    let slab = take_slab(whole, most_entries, comm, |layers| geometry::weigh_layers(case, &solids, layers))?;
    Setup::of_slab(case, device.precision, slab, solids, comm, warnings)
}

/// Serves the leader until it leaves. It has been told of any failure.
fn follow(slab: Result<Worker>) {
    let Ok(mut slab) = slab else { return };
    while let Ok(request) = slab.solver.device.comm.await_request::<Request>() {
        let outcome = request.serve(&mut slab);
        let _ = slab.solver.device.conclude(outcome);
    }
}

/// The scalar fields in the largest buffer.
const LARGEST_FIELD: usize = 3;

/// Decomposes the grid as the options ask, and further if a buffer would be too large. Only a whole grid is metered.
pub(super) fn start(case: &Case, options: &Options, meter: Option<&Meter>) -> Result<Worker> {
    let (whole, count) = (geometry::grid(case), ranks::count());
    let mut start = Start {
        case: if count > 1 { for_ranks(case) } else { String::new() },
        has_old_solids: case.has_old_solids,
        choice: Choice::new(options, whole.count())?,
        slabs_on_rank: 1,
        threads: rayon::current_num_threads(),
    };
    let for_adapters = start.choice.adapters.len().div_ceil(ranks::on_this_machine().1);
    let (least, most) = (options.slabs.unwrap_or(1).div_ceil(count).max(for_adapters).max(1), most_slabs(&whole));
    if least * count > most {
        let (axis, layers) = (["x", "y", "z"][whole.last()], whole.layers().len());
        return Err(Error::Input(format!(
            "{layers} cells along {axis} split into at most {most} slabs, not {}: use fewer slabs, devices or ranks",
            least * count
        )));
    }
    let mut devices = Devices::new(&start.choice, whole.dim);
    let device = devices.for_slabs(1)?.remove(0);
    let most_entries = device.most_entries / LARGEST_FIELD;
    let mut choices = (least..=(most / count).min(MOST_ON_RANK.max(least)))
        .filter(|each| fits(&whole, each * count, most_entries))
        .peekable();
    memory::check_host(case, &device, choices.peek().map_or(1, |each| each * count))?;
    let mut outcome = Err(Error::Input(format!(
        "one layer of this grid is too large for {}: make its last axis the longest, or use fewer cells",
        device.name
    )));
    while let Some(each) = choices.next() {
        let mut assignments = assign(case, &mut devices, each)?;
        outcome = if each * count == 1 {
            let Assignment { device, warnings, .. } = assignments.remove(0);
            let device = if let Some(meter) = meter { device.metered(meter) } else { device };
            Worker::alone(case, device).map(|worker| warned(worker, warnings))
        } else {
            start.slabs_on_rank = each;
            ranks::send_start(&encode(&start));
            launch(each, Ok(assignments))
        };
        // The lists of a finely divided solid can outgrow the fields.
        if !matches!(outcome, Err(Error::TooLarge(_))) {
            break;
        }
        while choices.next_if(|&next| 2 * next < 3 * each).is_some() {}
    }
    outcome
}

/// A stage's case may have no end, and would then not be read. Only the first rank looks at the end.
fn for_ranks(case: &Case) -> String {
    let steps = case.time.steps.or(case.time.end.is_none().then_some(1));
    Case { time: Time { steps, ..case.time }, ..case.clone() }.to_toml()
}

/// Each has a thread, and a channel to every other.
const MOST_ON_RANK: usize = 128;

/// The whole work of a rank other than 0.
pub(crate) fn serve() -> Result<()> {
    while let Some(message) = ranks::await_start() {
        let start: Start = decode(&message)?;
        // Only the first call takes effect, and all name the same count.
        let _ = ThreadPoolBuilder::new().num_threads(start.threads).build_global();
        let open = |case: Case| assign(&case, &mut Devices::new(&start.choice, case.domain.dim), start.slabs_on_rank);
        let case = Case::parse(&start.case, &[]).map(|case| Case { has_old_solids: start.has_old_solids, ..case });
        follow(launch(start.slabs_on_rank, case.and_then(open)));
    }
    Ok(())
}
