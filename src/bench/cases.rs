//! The standard cases, on a grid of any side.

use glam::DVec3;

use crate::{Case, Error, Result};

pub(crate) struct Standard {
    pub name: &'static str,
    pub about: &'static str,
    /// Whether `--counted` runs it by default.
    is_counted: bool,
    /// Whether the whole run to `time.end` is timed, and not a few steps.
    pub(super) is_whole: bool,
    pub build: fn(side: usize) -> Result<Case>,
}

impl Standard {
    const fn new(name: &'static str, about: &'static str, build: fn(usize) -> Result<Case>) -> Self {
        Self { name, about, is_counted: false, is_whole: false, build }
    }

    const fn counted(self) -> Self {
        Self { is_counted: true, ..self }
    }

    const fn whole(self) -> Self {
        Self { is_whole: true, ..self }
    }
}

const EXPLICIT: &str = "solver.scheme=explicit";
const OBSTACLE: &str = "solid=[{ shape = 'sphere', center = [0.5, 0.5, 0.8], radius = 0.15, contact_angle = 60 }]";

pub(crate) const CASES: &[Standard] = &[
    Standard::new("bubble", "a rising bubble, default scheme", |side| cube(BUBBLE, side, &[])),
    Standard::new("bubble_explicit", "a rising bubble, explicit scheme", |side| cube(BUBBLE, side, &[EXPLICIT]))
        .counted(),
    Standard::new("bubble_semi_implicit", "a rising bubble, semi-implicit scheme", |side| {
        cube(BUBBLE, side, &["solver.scheme=semi_implicit"])
    }),
    Standard::new("bubble_sphere", "a rising bubble under a sphere, explicit scheme", |side| {
        cube(BUBBLE, side, &[EXPLICIT, OBSTACLE])
    }),
    Standard::new("drop", "a water drop on a sphere in air, default scheme", drop_on_sphere).counted(),
    Standard::new("rock", "water and oil in a rock, default scheme", |side| water_and_oil(side, &grains(side))),
    Standard::new("box", "the rock's fluids in an empty box, default scheme", |side| water_and_oil(side, &[])),
    Standard::new("spreading", "a planar drop spreads until t = 10, default scheme", |side| {
        Case::parse(include_str!("../../cases/flat_spreading.toml"), &[&format!("domain.cells={:?}", [side; 2])])
    })
    .whole(),
    Standard::new("bounce", "an axisymmetric drop bounces until t = 3, default scheme", |side| {
        Case::parse(BOUNCE, &[&format!("domain.cells={:?}", [side / 2, side / 2 * 2])])
    })
    .whole(),
];

/// The named cases, or with no names the default ones.
pub(crate) fn select(names: &[String], counted: bool) -> Result<Vec<&'static Standard>> {
    if names.is_empty() {
        return Ok(CASES.iter().filter(|case| case.is_counted || !counted).collect());
    }
    let find = |name: &String| {
        CASES.iter().find(|case| case.name == name).ok_or_else(|| {
            let known: Vec<_> = CASES.iter().map(|case| case.name).collect();
            Error::Input(format!("there is no case `{name}`; choose from {}", known.join(", ")))
        })
    };
    names.iter().map(find).collect()
}

/// The fluids of case 1 of Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009) 1259, in a closed cube.
const BUBBLE: &str = "
    domain = { size = [1, 1, 1], gravity = [0, 0, -0.98] }
    liquid = { density = 1000, viscosity = 10 }
    ambient = { density = 100, viscosity = 1 }
    interface.tension = 24.5
    initial.fill = 'liquid'
    bubble = [{ shape = 'sphere', center = [0.5, 0.5, 0.35], radius = 0.25 }]
    time.end = 3";

/// We = 1.389 and Oh = 0.03038 of Gabbard et al., arXiv:2505.00902.
const BOUNCE: &str = "
    domain = { axisymmetric = true, size = [2, 4], gravity = [0, -0.0189] }
    liquid = { density = 1, viscosity = 0.03038 }
    ambient = { density = 0.00139, viscosity = 0.00031 }
    interface.tension = 1
    boundary = { x_max = 'symmetry', y_max = 'symmetry', y_min = { contact_angle = 180 } }
    drop = [{ shape = 'sphere', center = [0, 1.3], radius = 1, velocity = [0, -1.1786] }]
    time.end = 3";

fn cube(text: &str, side: usize, settings: &[&str]) -> Result<Case> {
    Case::parse(text, &[&[format!("domain.cells={:?}", [side; 3]).as_str()], settings].concat())
}

fn drop_on_sphere(side: usize) -> Result<Case> {
    let settings = ["domain.size=[4e-3, 4e-3, 4e-3]", "domain.origin=[-0.4e-3, -0.4e-3, 0]"];
    cube(include_str!("../../cases/drop_on_sphere.toml"), side, &settings)
}

const POROSITY: f64 = 0.25;
/// In metres, as in a scan of a sandstone.
const VOXEL: f64 = 5e-6;

/// The centres and radii, in cells, of spheres that are thrown in at random until `POROSITY` of the box is left.
fn grains(side: usize) -> Vec<(DVec3, f64)> {
    const SAMPLES: usize = 10_000;
    let (side, mut random) = (side as f64, fastrand::Rng::with_seed(1));
    let radius = (side / 4.0).clamp(6.0, 12.0);
    let mut point = |margin: f64| DVec3::from([(); 3].map(|()| random.f64() * (side + 2.0 * margin) - margin));
    let mut in_pores: Vec<DVec3> = (0..SAMPLES).map(|_| point(0.0)).collect();
    let mut grains = Vec::new();
    while in_pores.len() as f64 > POROSITY * SAMPLES as f64 {
        let (centre, before) = (point(radius), in_pores.len());
        in_pores.retain(|sample| sample.distance(centre) > radius);
        // Any other lies outside the box, or is as good as buried.
        grains.extend((in_pores.len() < before).then_some((centre, radius)));
    }
    grains
}

/// Water fills the lower half of a closed box, and wets every surface.
fn water_and_oil(side: usize, grains: &[(DVec3, f64)]) -> Result<Case> {
    let length = side as f64 * VOXEL;
    let mut text = format!(
        "domain.size = {:?}
         liquid = {{ density = 998, viscosity = 1e-3 }}
         ambient = {{ density = 800, viscosity = 3e-3 }}
         interface.tension = 0.03
         wetting.contact_angle = 60
         drop = [{{ shape = 'plane', point = [0, 0, {}], normal = [0, 0, 1] }}]
         time.end = 1\n",
        [length; 3],
        0.5 * length
    );
    for &(centre, radius) in grains {
        let (centre, radius) = ((VOXEL * centre).to_array(), VOXEL * radius);
        text += &format!("[[solid]]\nshape = 'sphere'\ncenter = {centre:?}\nradius = {radius}\n");
    }
    cube(&text, side, &[])
}
