//! Benchmarks with exact or published answers.
//!
//! To add one, write a `fn(&Bench) -> Result<Report>` in its subject's file and give it a line in [`BENCHMARKS`].
//! A test runs it with `harness::assert_passes`.

mod contour;
mod flow;
mod harness;
mod interfaces;
mod plot;
mod porous;
mod report;
mod round;
mod scalars;
mod scratch;
mod walls;

use self::flow::{cavity, channel, coflow, openings, timed, viscosity};
pub(crate) use self::harness::Bench;
use self::interfaces::{
    bounce, bubble, conservation, energy, flight, layers, rest, ringing, separation, spinodal, wave,
};
use self::porous::{capillarity, fronts, permeability, sharing, staged, throats};
pub(crate) use self::report::{Check, Report};
use self::round::{impact, tube, waves};
use self::walls::{angle, couette, files, friction, schemes, sinusoid, sphere, spreading};
use crate::{Error, Result};

pub(crate) struct Benchmark {
    pub name: &'static str,
    pub about: &'static str,
    /// Whether it runs when no name is given. Those that do must take under two minutes in all, on two cores.
    pub is_default: bool,
    pub run: Run,
}

type Run = fn(&Bench) -> Result<Report>;

const fn quick(name: &'static str, run: Run, about: &'static str) -> Benchmark {
    Benchmark { name, about, is_default: true, run }
}

const fn long(name: &'static str, run: Run, about: &'static str) -> Benchmark {
    Benchmark { name, about, is_default: false, run }
}

pub(crate) const BENCHMARKS: &[Benchmark] = &[
    quick("spreading", spreading::on_the_box, "A drop spreads on a slipping wall of the box"),
    long("spreading_immersed", spreading::on_planes, "The same on immersed planes, tilted by up to 45 degrees"),
    long("angle_plane", angle::on_planes, "The settled contact angle on tilted planes"),
    long("angle_cylinder", angle::on_a_cylinder, "The settled contact angle on a cylinder"),
    long("angle_sphere", angle::on_a_sphere, "The settled contact angle on a sphere, in 3D"),
    long("angle_voxels", angle::on_voxels, "The same on a sphere that is given as voxels"),
    quick("meshes", files::meshes, "STL solids keep their volume, and leave no stray cells"),
    quick("voxels", files::voxels, "Voxels keep their porosity and their wall, on coarser and finer grids"),
    quick("resting_drop", conservation::resting_drops, "A free drop keeps its size and Laplace's pressure"),
    long("water_at_rest", rest::water_on_tilted_walls, "A water drop on a tilted wall does not roll by itself"),
    quick("currents", rest::currents, "The stray currents of settled drops, free and on tilted walls"),
    long("small_drop", rest::small_drops, "A 3D drop of a few cells keeps its volume"),
    quick("stream", flight::in_a_stream, "A drop does not slow the stream that carries it"),
    quick("thrown_drop", flight::thrown_through_air, "A water drop in air keeps its momentum, and gains no energy"),
    long("ringing", ringing::lowest_mode, "The frequency and the damping of a 3D drop"),
    long("bounce", bounce::on_the_box, "A 3D drop bounces on a film of air"),
    long("bounce_immersed", bounce::on_planes, "The same on immersed planes"),
    long("bounce_fine", bounce::on_a_fine_grid, "The same on a finer grid"),
    quick("round_pipe", tube::pipe, "Axisymmetric: the flow along an immersed pipe, and a solute from its wall"),
    long("round_sphere", round::sphere::against_3d, "Axisymmetric: a drop spreads on a sphere as it does in 3D"),
    quick("round_ringing", waves::drop, "Axisymmetric: the frequency and the damping of a drop"),
    quick("round_jet", waves::jet, "Axisymmetric: the growth of waves on a jet"),
    long("round_taylor", tube::taylor_bubble, "Axisymmetric: the film round a long bubble in a tube"),
    long("round_bounce", impact::on_air, "Axisymmetric: a drop bounces on a film of air"),
    long("round_impact", impact::on_a_texture, "Axisymmetric: how far water and glycerol spread on impact"),
    quick("conservation", conservation::beside_a_solid, "No liquid leaks through an immersed solid"),
    quick("schemes", schemes::on_the_box, "The three schemes agree on the spreading drop"),
    long("schemes_fine", schemes::on_a_fine_grid, "The same at 32 cells per radius, to t = 10"),
    long("schemes_immersed", schemes::on_planes, "The paper's schemes on immersed planes, with fitted walls"),
    long("published_walls", schemes::published_walls, "The error of the paper's own wall treatment"),
    quick("pressure_solvers", schemes::pressure_solvers, "Multigrid and the FFT give the same answer"),
    quick("viscous_solve", viscosity::loose_solves, "The viscous solve stops soon enough for speed, and late enough"),
    quick("friction", friction::by_default, "Contact-line friction sets the speed, and fades to the static law"),
    long("friction_schemes", friction::in_the_papers_schemes, "That speed in the paper's schemes"),
    quick("logarithmic", energy::logarithmic, "Laplace's and Young's laws with the logarithmic energy"),
    quick("bubble", bubble::case_1, "A rising bubble, Hysing's case 1"),
    quick("bubble_best", bubble::case_1_at_best, "The same on a finer grid"),
    quick("bubble_skirted", bubble::case_2, "A rising bubble, Hysing's case 2"),
    quick("capillary_wave", wave::standing_waves, "A standing capillary wave dies away"),
    quick("cavity", cavity::at_re_1000, "The lid-driven cavity at Re = 1000"),
    quick("tilted_channel", channel::tilted, "A channel tilted to the grid, with and without slip"),
    quick("cylinders", channel::between_cylinders, "Couette flow between cylinders, with and without slip"),
    quick("poiseuille", openings::poiseuille, "A channel between open faces, in every scheme"),
    quick("injection", openings::injection, "An inlet that a solid cuts gives its set rate"),
    quick("coflow", coflow::layers_and_jet, "Two fluids enter through one face, each at its own rate"),
    quick("timed_inlet", timed::injection, "A flow rate that changes in time injects its integral"),
    quick("short_pulse", timed::short_pulses, "A pulse far shorter than a quiet step is not stepped over"),
    quick("stokes_layer", timed::stokes_layer, "A shaking floor drives Stokes's layer"),
    quick("womersley", timed::womersley, "An oscillating force, gravity or pressure drives a channel"),
    quick("timed_angle", timed::switched_angle, "A drop follows a contact angle that changes in time"),
    quick("time_order", timed::order, "Conditions that change in time are second order in the step"),
    long("outlet", fronts::at_an_outlet, "A slow front reaches an outlet, and nothing leaks out before it"),
    quick("imbibition", fronts::imbibition, "A wetting fluid is sucked in through a pressure face"),
    quick("cylinder_array", permeability::cylinders, "The permeability of an array of cylinders"),
    long("sphere_array", permeability::spheres, "The permeability of an array of spheres"),
    quick("narrow_gaps", throats::narrow_gaps, "The flow along slits and tubes of two to five cells"),
    quick("grain_packs", throats::grain_packs, "The permeability of overlapping grains, at a cell for each voxel"),
    quick("winding_channel", permeability::winding_channel, "The pressure solve in a long, narrow channel"),
    quick("capillary_rise", capillarity::rise, "A meniscus rises between two plates"),
    quick("throat", capillarity::throat, "The pressure that pushes a meniscus through a throat"),
    quick("narrow_throat", capillarity::narrow_throats, "The same between posts that are four cells apart"),
    long("throat_row", staged::throats, "The throats of a row open in turn, as stages raise the pressure"),
    long("square_tube", staged::square_tube, "The pressure that enters a square tube, and the liquid in its corners"),
    quick("plate", staged::plate, "A porous plate holds back the wrong fluid"),
    quick("core_and_films", sharing::core_and_films, "The effective permeabilities of a core between two films"),
    quick("drained_start", sharing::drained_start, "A drained start has its saturation, in the widest pores"),
    quick("hysteresis", capillarity::hysteresis, "Hysteresis holds a drop, up to a point"),
    quick("weight", capillarity::weight_on_a_solid, "A solid bears the weight of a drop"),
    quick("two_layers", layers::in_a_channel, "Two layers in a channel, at a viscosity ratio of 100"),
    quick("two_layers_coarse", layers::on_32_cells, "The same on 32 cells at the defaults, also tilted to the grid"),
    quick("scalar_annulus", scalars::annulus, "A scalar between cylinders, with each kind of wall condition"),
    long("scalar_shell", scalars::shell, "Steady conduction between spheres, in 3D"),
    quick("scalar_blob", scalars::blob, "A blob of dye spreads while the flow carries it round"),
    quick("scalar_stirred", scalars::stirred, "Stirring between closed walls conserves scalars"),
    quick("spinodal", spinodal::square_and_tee, "Spinodal decomposition, PFHub 1b and 1c"),
    quick("phase_separation", separation::early, "Phase separation in a box, plain and immersed, to t = 1"),
    long("phase_separation_long", separation::whole, "The same to t = 45, on a finer grid"),
    long("couette", couette::two_phase, "Two-phase Couette flow, with friction and slip at the contact lines"),
    long("sinusoidal_wall", sinusoid::on_a_crest, "A drop spreads from the crest of a sinusoidal wall"),
    long("sinusoidal_trough", sinusoid::over_a_trough, "A drop traps gas in a trough of that wall"),
    long("spreading_on_sphere", sphere::final_radius, "A 3D drop spreads on a sphere"),
];

/// The benchmarks with these names, in the order given, or the default set if there are none.
pub(crate) fn select(names: &[String]) -> Result<Vec<&'static Benchmark>> {
    if names.is_empty() {
        return Ok(BENCHMARKS.iter().filter(|benchmark| benchmark.is_default).collect());
    }
    names.iter().map(|name| find(name)).collect()
}

fn find(name: &str) -> Result<&'static Benchmark> {
    let spelling = name.to_lowercase().replace('-', "_");
    BENCHMARKS.iter().find(|benchmark| benchmark.name == spelling).ok_or_else(|| {
        let likeness = BENCHMARKS.iter().map(|other| (strsim::jaro_winkler(&spelling, other.name), other.name));
        let nearest = likeness.filter(|&(score, _)| score > 0.8).max_by(|a, b| a.0.total_cmp(&b.0));
        let hint = nearest.map_or(String::new(), |(_, name)| format!(" Did you mean `{name}`?"));
        Error::Input(format!("there is no benchmark `{name}`.{hint} `meniscus verify --list` names them all"))
    })
}
