//! Starts a simulation for each slab. The caller holds the first, and the others repeat what is asked of it.

mod devices;
mod order;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

pub(crate) use self::devices::first_device;
use self::devices::{Choice, Devices};
pub(super) use self::order::Order;
use super::plan::Setup;
use super::{Options, Simulation, memory};
use crate::backend::{Device, TOO_LARGE};
use crate::geometry::{self, Solids};
use crate::slab::{fits, most_slabs};
use crate::team::{Team, decode, encode, ranks};
use crate::{Case, Error, Result};

/// What a rank needs to start its slabs.
#[derive(Serialize, Deserialize)]
struct Summons {
    /// As TOML, for other ranks.
    case: String,
    choice: Choice,
    slabs_on_rank: usize,
    threads: usize,
}

/// Loaded by the first slab of a process to need them, with their warnings.
type SharedSolids = Arc<OnceLock<Result<(Solids, Vec<String>)>>>;

/// What one slab starts from.
struct Seat {
    case: Case,
    device: Device,
    warnings: Vec<String>,
}

/// The devices of this rank's `count` slabs, once it is known that their fields fit.
fn seats(case: &Case, devices: &mut Devices, count: usize) -> Result<Vec<Seat>> {
    let opened = devices.for_slabs(count)?;
    memory::check_gpus(case, &opened, count * ranks::count())?;
    Ok(opened
        .into_iter()
        .map(|device| Seat { case: case.clone(), device, warnings: devices.warnings.clone() })
        .collect())
}

/// Starts a thread for each of this rank's `count` slabs but the first, which it returns.
fn launch(count: usize, seats: Result<Vec<Seat>>) -> Result<Simulation> {
    let seats: Vec<_> = match seats {
        Ok(seats) => seats.into_iter().map(Ok).collect(),
        Err(error) => (0..count).map(|_| Err(error.clone())).collect(),
    };
    let (mut slabs, solids) = (seats.into_iter().zip(Team::assemble(count)), SharedSolids::default());
    let (first_seat, mut first) = slabs.next().expect("a rank has a slab");
    for (seat, team) in slabs {
        let solids = solids.clone();
        // Without its thread a slab leaves the team, and the others report that.
        first.threads.extend(std::thread::Builder::new().spawn(move || follow(start_slab(seat, solids, team))).ok());
    }
    start_slab(first_seat, solids, first)
}

fn start_slab(seat: Result<Seat>, solids: SharedSolids, mut team: Team) -> Result<Simulation> {
    let Seat { case, mut device, warnings } = match seat {
        Ok(seat) => seat,
        Err(error) => return team.conclude(Err(error)),
    };
    let prepare = || {
        device.join(team)?;
        Ok((device.team.share(warnings)?, set_up(&case, &mut device, solids)?))
    };
    match prepare() {
        Ok((warnings, setup)) => Simulation::with_setup(&case, device, setup).map(|it| warned(it, warnings.concat())),
        Err(error) => device.conclude(Err(error)),
    }
}

fn warned(mut simulation: Simulation, warnings: Vec<String>) -> Simulation {
    warnings.into_iter().for_each(|warning| simulation.warn(warning));
    simulation
}

fn set_up(case: &Case, device: &mut Device, shared: SharedSolids) -> Result<Setup> {
    let (whole, team) = (geometry::grid(case), &mut device.team);
    let most_entries = team.share(device.most_entries)?.into_iter().min().unwrap_or(0) / LARGEST_FIELD;
    if !fits(&whole, team.size(), most_entries) {
        return Err(Error::Run(format!("{TOO_LARGE}: use fewer cells in each layer, or --backend cpu")));
    }
    let load = || {
        let mut warnings = Vec::new();
        Ok((geometry::load_solids(case, &mut warnings)?, warnings))
    };
    let (solids, warnings) = shared.get_or_init(load).clone()?;
    drop(shared);
    let slab = geometry::take_slab(case, whole, &solids, most_entries, team)?;
    Setup::of_slab(case, device.precision, slab, solids, team, warnings)
}

/// Obeys the leader until it leaves. It has been told of any failure.
fn follow(slab: Result<Simulation>) {
    let Ok(mut slab) = slab else { return };
    while let Ok(order) = slab.device.team.await_order::<Order>() {
        let _ = order.carry_out(&mut slab);
    }
}

/// The scalar fields in the largest buffer.
const LARGEST_FIELD: usize = 3;

/// Splits the grid as the options ask, and further if a buffer would be too large.
pub(super) fn start(case: &Case, options: &Options) -> Result<Simulation> {
    let (whole, count) = (geometry::grid(case), ranks::count());
    let mut summons = Summons {
        case: if count > 1 { case.to_toml() } else { String::new() },
        choice: Choice::new(options, whole.count())?,
        slabs_on_rank: 1,
        threads: rayon::current_num_threads(),
    };
    let for_adapters = summons.choice.adapters.len().div_ceil(ranks::on_this_machine().1);
    let (least, most) = (options.slabs.unwrap_or(1).div_ceil(count).max(for_adapters).max(1), most_slabs(&whole));
    if least * count > most {
        let (axis, layers) = (["x", "y", "z"][whole.last()], whole.layers().len());
        return Err(Error::Input(format!(
            "{layers} cells along {axis} split into at most {most} slabs, not {}: use fewer slabs, devices or ranks",
            least * count
        )));
    }
    let mut devices = Devices::new(&summons.choice, whole.dim);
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
        let mut seats = seats(case, &mut devices, each)?;
        outcome = if each * count == 1 {
            let Seat { device, warnings, .. } = seats.remove(0);
            Simulation::on(case, device).map(|simulation| warned(simulation, warnings))
        } else {
            summons.slabs_on_rank = each;
            ranks::summon(&encode(&summons));
            launch(each, Ok(seats))
        };
        // The lists of a finely divided solid can outgrow the fields.
        if !matches!(&outcome, Err(Error::Run(cause)) if cause.starts_with(TOO_LARGE)) {
            break;
        }
        while choices.next_if(|&next| 2 * next < 3 * each).is_some() {}
    }
    outcome
}

/// Each has a thread, and a line to every other.
const MOST_ON_RANK: usize = 128;

/// The whole work of a rank other than 0.
pub(crate) fn serve() -> Result<()> {
    while let Some(message) = ranks::await_summons() {
        let summons: Summons = decode(&message)?;
        // Only the first call takes effect, and all name the same count.
        let _ = rayon::ThreadPoolBuilder::new().num_threads(summons.threads).build_global();
        let open =
            |case: Case| seats(&case, &mut Devices::new(&summons.choice, case.domain.dim), summons.slabs_on_rank);
        follow(launch(summons.slabs_on_rank, Case::parse(&summons.case, &[]).and_then(open)));
    }
    Ok(())
}
