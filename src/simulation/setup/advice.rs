//! What is valid in a case but hardly meant, or more than its grid can resolve. Messages count lengths in cells.

#[cfg(test)]
mod tests;

use std::f64::consts::PI;

use crate::case::{Case, Face, Formula, InitialPhase, Owner, Phase, Region, Scheme, Shape, Surface};
use crate::geometry::{Cut, Gap, face_name};
use crate::parallel::Communicator;
use crate::scheme::clock::Clock;
use crate::scheme::physics::{Physics, norm};
use crate::{Error, Result};

/// In thicknesses. A drop that is nowhere this deep has no core of pure fluid.
const LEAST_DEPTH: f64 = 5.0;
/// In thicknesses: about the width of the interface, from C = −0.9 to 0.9.
const LEAST_GAP: f64 = 4.0;
/// In cells. A flow's profile across fewer is not resolved.
const LEAST_CHANNEL: f64 = 4.0;
/// A step takes stages or iterations as the root of its stiffness, so past these a single one would not end.
const MOST_OVERSTEP: f64 = 1e6;
const MOST_VISCOUS_NUMBER: f64 = 1e9;
/// Constants in cell units are squared and multiplied in f32.
const LARGEST_CONSTANT: f64 = 1e15;
const MANY_STEPS: f64 = 1e9;

/// In cells. The grid pins a thinner interface.
fn least_thickness(is_thin: bool) -> f64 {
    if is_thin { 0.8 } else { 1.0 }
}

/// The warnings for a case, or the refusal of one that cannot be computed. `gap` is the [`Clock`]'s.
pub(crate) fn advise(
    case: &Case,
    narrowest: Option<Gap>,
    physics: &Physics,
    clock: &Clock,
    gap: f64,
) -> Result<Vec<String>> {
    let limit = Clock::new(physics, None, gap, None).full_step();
    refuse_extremes(case, physics, clock.full_step(), limit)?;
    let mut warnings = case.warnings.clone();
    warnings.extend(angles(case));
    warnings.extend(start(case));
    warnings.extend(resolution(case, narrowest, physics, gap));
    warnings.extend(steps(case, physics, clock.full_step(), limit));
    warnings.extend(timing(case, clock));
    Ok(warnings)
}

fn refuse_extremes(case: &Case, physics: &Physics, step: f64, limit: f64) -> Result<()> {
    let Physics { units, liquid, ambient, interface, .. } = *physics;
    if has_limit(case, physics) && limit > 0.0 && step > MOST_OVERSTEP * limit {
        return Err(Error::Input(format!(
            "`time.step` is {step:.2e}, over a million times the limit of {limit:.2e}; check its units, or remove it"
        )));
    }
    let cell_step = step / units.time();
    let mut constants = vec![liquid.density, ambient.density, liquid.viscosity, ambient.viscosity, cell_step];
    constants.extend(interface.iter().flat_map(|it| [it.tension, it.thickness, it.diffusivity()]));
    let fits = |constant: &f64| (LARGEST_CONSTANT.recip()..LARGEST_CONSTANT).contains(constant);
    let viscous = if physics.flow { physics.kinematic_viscosities()[1] * cell_step } else { 0.0 };
    let diffusive = case.scalars.iter().map(|it| it.diffusivity * step / units.length.powi(2)).fold(0.0, f64::max);
    if constants.iter().all(fits)
        && norm(physics.gravity) + norm(physics.body_force) < LARGEST_CONSTANT
        && (units.pressure() * units.length.powi(3)).is_normal()
        && viscous < MOST_VISCOUS_NUMBER
        && diffusive < MOST_OVERSTEP
    {
        return Ok(());
    }
    let cause = "the case's sizes, fluids, forces and time step are too many orders of magnitude apart to compute with";
    Err(Error::Input(format!("{cause}; check that all are in the same units")))
}

/// How deep each of `count` regions is at its deepest, in the solid and in the fluid, from the signed `distance` to
/// them at each cell and the `nearest` of them.
pub(crate) fn depths(
    count: usize,
    distance: &[f32],
    nearest: &[u32],
    cut: &Cut,
    comm: &mut Communicator,
) -> Result<Vec<[f64; 2]>> {
    let mut depths = vec![[f64::NEG_INFINITY; 2]; count];
    for ((at, &distance), &n) in cut.grid.span(0, 0).zip(distance).zip(nearest).filter(|((_, d), _)| **d < 1.0) {
        let Some(depths) = depths.get_mut(n as usize) else { break };
        let depth = &mut depths[usize::from(cut.fraction[cut.grid.index(at)] > 0.5)];
        *depth = depth.max(-f64::from(distance));
    }
    let slabs = comm.all_gather(depths)?;
    let deepest = |n: usize, place: usize| slabs.iter().map(|slab| slab[n][place]).fold(f64::NEG_INFINITY, f64::max);
    Ok((0..count).map(|n| [deepest(n, 0), deepest(n, 1)]).collect())
}

/// Of the drops or the bubbles, from their [`depths`].
pub(crate) fn regions(kind: &str, depths: Vec<[f64; 2]>, thickness: f64, is_thin: bool) -> Vec<String> {
    let least = LEAST_DEPTH * thickness.max(least_thickness(is_thin));
    let (buried, rest): (Vec<_>, Vec<_>) =
        (1..).zip(depths).partition(|(_, [solid, fluid])| *solid > 0.0 && *fluid <= 0.0);
    let small: Vec<_> = rest.into_iter().filter(|(_, [_, fluid])| (-1.0..least).contains(fluid)).collect();
    let others = |count: usize| if count > 1 { format!(" (as do {} more)", count - 1) } else { String::new() };
    let buried = buried.first().map(|(n, _)| {
        format!(
            "{kind} {n} lies inside a solid{}, so it holds no fluid; check its place, and the solids' `invert`",
            others(buried.len())
        )
    });
    let small = small.first().map(|(n, [_, depth])| {
        format!(
            "{kind} {n} has a radius or depth of only about {:.0} cells{}, too small for the grid; give it at least \
             {:.0}{}",
            depth.max(0.0) + 0.4,
            others(small.len()).replace("as do", "as have"),
            least.ceil() + 1.0,
            if is_thin { "" } else { ", and 16 to keep its size" }
        )
    });
    buried.into_iter().chain(small).collect()
}

fn resolution(case: &Case, narrowest: Option<Gap>, physics: &Physics, gap: f64) -> Vec<String> {
    let mut warnings = Vec::new();
    let Some(interface) = physics.interface else {
        if physics.flow && 2.0 * gap < 0.5 * LEAST_CHANNEL && !case.solids.is_empty() {
            warnings.push(format!(
                "a typical gap is only {:.1} to {:.1} cells wide, too small for the grid; a flow needs {LEAST_CHANNEL} or more",
                2.0 * gap,
                4.0 * gap
            ));
        }
        return warnings;
    };
    let thinnest = least_thickness(interface.is_thin);
    if interface.thickness < 0.999 * thinnest {
        warnings.push(format!(
            "`interface.thickness` is {:.2} cells, thinner than {}, so the interface sticks to the grid; remove it \
             for the default, or use more cells",
            interface.thickness,
            if interface.is_thin { format!("{thinnest} of a cell") } else { "a cell".into() }
        ));
    }
    let least = LEAST_GAP * interface.thickness.max(thinnest);
    if let Some(Gap { width, middle }) = narrowest.filter(|gap| gap.width < least - 0.05) {
        let place = case.domain.position(middle).map(|x| format!("{x:.3e}"));
        warnings.push(format!(
            "a gap near ({}) is {width:.1} cells wide, too small for an interface that is {least:.0} across; use more \
             cells if the interface must pass it",
            place[..physics.dim].join(", ")
        ));
    }
    warnings
}

/// Whether the step is fixed, and matters: with a frozen flow and no interface, it is split as the scalars need.
fn has_limit(case: &Case, physics: &Physics) -> bool {
    case.time.step.is_some() && (physics.flow || physics.interface.is_some())
}

fn steps(case: &Case, physics: &Physics, step: f64, limit: f64) -> Option<String> {
    if has_limit(case, physics) && step > 1.01 * limit {
        let risk = if physics.scheme == Scheme::Conservative { "lose accuracy or blow up" } else { "blow up" };
        return Some(format!(
            "`time.step` is {:.1} times the limit of {limit:.2e}, so the run may {risk}; remove it, and the step is chosen",
            step / limit
        ));
    }
    let count = case.time.end? / step;
    (count > MANY_STEPS
        && case.stage.is_none()
        && case.time.steps.is_none()
        && case.time.steady.is_none()
        && case.scalars.is_empty())
    .then(|| format!("`time.end` is about {count:.0e} steps away; check that it is in the case's units"))
}

/// Of the formulas in time.
fn timing(case: &Case, clock: &Clock) -> Option<String> {
    let (forecast, [start, end]) = (clock.forecast.as_ref()?, case.domain.span);
    if let Some((step, time)) = case.time.step.and_then(|step| Some((step, forecast.missed_by(step)?))) {
        return Some(format!(
            "`time.step` is {step:.2e}, too long for what a formula does near t = {time:.3e}; remove it, and the step is chosen"
        ));
    }
    (forecast.settling_time(case.time.steady?) > end - 1e-3 * (end - start))
        .then(|| "a formula in `t` changes until the end, so `steady` will not be met".into())
}

fn start(case: &Case) -> Option<String> {
    case.two_phase.as_ref()?;
    let (fill, drops, bubbles) = match &case.initial.phase {
        InitialPhase::Regions { fill, drops, bubbles } => (*fill, drops, bubbles),
        InitialPhase::Drained(_) | InitialPhase::File(_) => return None,
        InitialPhase::Formula(formula) => {
            let largest = largest(formula, case);
            return (largest > 1.2)
                .then(|| format!("`initial.phase` reaches {largest:.3} in size, but C runs from −1 to 1"));
        }
    };
    let (regions, other, table) = match fill {
        Phase::Ambient => (drops, "liquid", "drop"),
        Phase::Liquid => (bubbles, "ambient", "bubble"),
    };
    let enters = case
        .boundary
        .as_flattened()
        .iter()
        .any(|face| matches!(face, Face::Open(open) if open.fluid != fill || open.split.is_some()));
    (regions.is_empty() && !enters).then(|| {
        format!("there is no {other} at the start, and none enters; add a [[{table}]], or change `initial.fill`")
    })
}

fn angles(case: &Case) -> Vec<String> {
    let in_radians = |(owner, surface): (Owner, &Surface)| {
        let name = match owner {
            Owner::Solid(n) => format!("solid {}", n + 1),
            Owner::Wall { axis, side } => format!("the wall {}", face_name(axis, side)),
        };
        let angle =
            largest(surface.hysteresis.as_ref().map_or(&surface.contact_angle, |[advancing, _]| advancing), case);
        (angle > 0.0 && angle < PI + 0.01).then(|| radians(&format!("the contact angle of {name}"), angle))
    };
    // One is enough, since most surfaces take theirs from [wetting].
    let mut warnings: Vec<_> =
        case.surfaces().filter(|_| case.two_phase.is_some()).filter_map(in_radians).take(1).collect();

    let mut regions: Vec<(&str, usize, &Region)> =
        (1..).zip(&case.solids).map(|(n, it)| ("solid", n, &it.region)).collect();
    if let InitialPhase::Regions { drops, bubbles, .. } = &case.initial.phase {
        regions.extend((1..).zip(drops).map(|(n, region)| ("drop", n, region)));
        regions.extend((1..).zip(bubbles).map(|(n, region)| ("bubble", n, region)));
    }
    // Small turns are common, so only a multiple of 15 degrees in radians stands out.
    let is_round = |angle: &f64| {
        (0.1..6.3).contains(&angle.abs()) && (angle - (angle * 12.0 / PI).round() * PI / 12.0).abs() < 0.005
    };
    warnings.extend(regions.into_iter().find_map(|(kind, n, region)| match region.shape {
        Shape::Box { rotate, .. } | Shape::Mesh(crate::case::MeshFile { rotate, .. })
            if rotate.iter().all(|it| *it == 0.0 || is_round(it)) =>
        {
            rotate.into_iter().find(is_round).map(|angle| radians(&format!("`rotate` of {kind} {n}"), angle))
        }
        _ => None,
    }));
    warnings
}

fn radians(what: &str, angle: f64) -> String {
    format!("{what} is {angle:.3} degrees, which looks like radians; if it is, write {:.0}", angle.to_degrees())
}

/// The largest size of a formula over the domain and the run.
fn largest(formula: &Formula, case: &Case) -> f64 {
    if formula.is_timed() {
        return formula.peak(&case.domain.samples([0.5; 3]).collect::<Vec<_>>(), case.domain.span).abs();
    }
    let sampled = || case.domain.samples([0.5; 3]).map(|place| formula.at(place).abs()).fold(0.0, f64::max);
    formula.constant().map_or_else(sampled, f64::abs)
}
