//! `[output.view]`, `[output.camera]`, `output.mesh` and `output.probes`.

use crate::Result;
use crate::case::toml::table::Table;
use crate::case::toml::tree::{Node, Value};
use crate::case::toml::value::rounded;
use crate::case::toml::writer::{Toml, Writer};
use crate::case::words::{AXES, FACES, PHASES, STYLES, Words};
use crate::case::{Camera, Case, Color, Display, Domain, Face, InitialPhase, Phase, Scalar, Slice, SolidStyle, View};

const COLORS: &Words<Color> = &[("phase", Color::Phase), ("speed", Color::Speed), ("pressure", Color::Pressure)];
/// The whole of a grid with two axes.
const PLANE: Slice = Slice { axis: 2, position: 0.0 };
const MOST_PROBES: usize = 1000;

/// The rest of the case, from which the defaults follow.
pub(super) struct Scene<'a> {
    pub domain: &'a Domain,
    pub boundary: &'a [[Face; 2]; 3],
    pub scalars: &'a [Scalar],
    /// `None` in a single-phase run.
    pub phase: Option<&'a InitialPhase>,
}

pub(super) fn read(output: &Table, scene: &Scene) -> Result<Display> {
    let camera = output.section("camera", |table| camera(table, scene))?;
    let view = output.section("view", |table| view(table, scene, camera.up))?;
    let mesh = output.optional("mesh", Node::flag)?.unwrap_or(false);
    if mesh && scene.phase.is_none() {
        return Err(output.required("mesh")?.error("needs an interface, and the case has no [ambient]"));
    }
    if let Some(frames) = output.get("frames").filter(|frames| mesh && matches!(frames.flag(), Ok(false))) {
        return Err(output.required("mesh")?.conflict([frames], "is written with each frame, so it needs frames"));
    }
    let probes = output.optional("probes", |node| probes(node, scene.domain))?.unwrap_or_default();
    Ok(Display { view, camera, mesh, probes })
}

/// Adds to `[output]`.
pub(super) fn write(out: &mut Writer, case: &Case) {
    let Display { view, camera, mesh, probes } = &case.display;
    out.key("mesh", mesh);
    out.key("probes", &probes.iter().map(|point| Raw(point[..out.dim].toml())).collect::<Vec<_>>()[..]);
    match view.color {
        Color::Scalar(n) => out.key("view.color", &case.scalars[n].name),
        color => out.word("view.color", COLORS, color),
    }
    if let Some(range) = view.range {
        out.key("view.range", &range[..]);
    }
    let mirrors = FACES.iter().filter(|&&(_, (axis, side))| view.mirror[axis] == Some(side));
    out.key("view.mirror", &mirrors.map(|(name, _)| (*name).to_owned()).collect::<Vec<_>>()[..]);
    out.optional("view.pixels", &view.pixels);
    if is_planar(&case.domain) {
        return;
    }
    match view.slice {
        Some(_) if case.domain.is_axisymmetric => out.key("view.slice", &true),
        Some(Slice { axis, position }) => out.key(&format!("view.slice.{}", AXES[axis].0), &position),
        None => out.key("view.slice", &false),
    }
    out.word("view.solid", STYLES, view.solid);
    out.word("view.fluid", PHASES, view.fluid);
    out.word("camera.up", AXES, camera.up);
    out.key("camera.azimuth", &camera.azimuth);
    out.key("camera.elevation", &camera.elevation);
    out.key("camera.zoom", &camera.zoom);
    if let Some(center) = &camera.center {
        out.key("camera.center", &center[..]);
    }
}

/// Text that is TOML already.
struct Raw(String);

impl Toml for Raw {
    fn toml(&self) -> String {
        self.0.clone()
    }
}

fn is_planar(domain: &Domain) -> bool {
    domain.dim == 2 && !domain.is_axisymmetric
}

/// A key that means nothing in a plane.
fn in_3d<T>(
    table: &Table,
    key: &'static str,
    scene: &Scene,
    read: impl FnOnce(&Node) -> Result<T>,
) -> Result<Option<T>> {
    table.optional(key, |node| match is_planar(scene.domain) {
        false => read(node),
        true => Err(node.error("is for 3D and axisymmetric cases")),
    })
}

fn camera(table: &Table, scene: &Scene) -> Result<Camera> {
    let up = in_3d(table, "up", scene, |node| node.word(AXES))?.unwrap_or_else(|| upward(scene));
    let Domain { size, is_axisymmetric, .. } = *scene.domain;
    let size = if is_axisymmetric { [2.0 * size[0], size[1], 2.0 * size[0]] } else { size };
    // A chip or a film shows more from above.
    let is_flat = 3.0 * size[up] < size[(up + 1) % 3].min(size[(up + 2) % 3]);
    let [azimuth, elevation] = if is_flat { [22.0, 45.0] } else { [32.0, 20.0] };
    let steep = |node: &Node| node.number_that("from -90 to 90 degrees", |angle| angle.abs() <= 90.0);
    let zoom = |node: &Node| node.number_that("from 0.1 to 100", |zoom| (0.1..=100.0).contains(&zoom));
    Ok(Camera {
        up,
        azimuth: in_3d(table, "azimuth", scene, Node::number)?.unwrap_or(azimuth),
        elevation: in_3d(table, "elevation", scene, steep)?.unwrap_or(elevation),
        zoom: in_3d(table, "zoom", scene, zoom)?.unwrap_or(1.0),
        center: in_3d(table, "center", scene, |node| node.vector(3))?,
    })
}

/// The axis of gravity, or else the last. A periodic axis comes after the others: gravity along it is only a drive.
fn upward(Scene { domain, boundary, .. }: &Scene) -> usize {
    let merit = |axis: usize| match boundary[axis][0] {
        Face::Periodic => (0.0, false),
        _ => (domain.gravity[axis].abs(), true),
    };
    if domain.dim == 2 {
        return 1;
    }
    [1, 0].into_iter().fold(2, |best, axis| if merit(axis) > merit(best) { axis } else { best })
}

fn view(table: &Table, scene: &Scene, up: usize) -> Result<View> {
    let asked = in_3d(table, "slice", scene, |node| slice(node, scene, up))?;
    let shows_phase = scene.phase.is_some() || asked == Some(None);
    let color = table.optional("color", |node| color(node, scene.scalars))?;
    let color = color.unwrap_or(if shows_phase { Color::Phase } else { Color::Speed });
    let slice = match asked {
        None if scene.domain.dim == 2 => Some(PLANE),
        Some(None) if color != Color::Phase => {
            let or_axis = if scene.domain.dim == 3 { " or to an axis" } else { "" };
            let cause = format!("is drawn on a slice, so set `output.view.slice` to true{or_axis}");
            return Err(table.required("color")?.conflict(table.get("slice"), cause));
        }
        Some(slice) => slice,
        None => (color != Color::Phase).then(|| through_focus(scene, upright(scene.domain, up))),
    };
    let range = table.optional("range", range)?;
    if range.is_some() && color == Color::Phase {
        return Err(table.required("range")?.conflict(table.get("color"), "needs a `color` other than \"phase\""));
    }
    let pixels = |node: &Node| node.number_that("from 100 to 4000", |pixels| (100.0..=4000.0).contains(&pixels));
    Ok(View {
        color,
        range,
        slice,
        solid: in_3d(table, "solid", scene, |node| node.word(STYLES))?.unwrap_or(SolidStyle::Auto),
        fluid: in_3d(table, "fluid", scene, |node| node.word(PHASES))?
            .unwrap_or(scene.phase.map_or(Phase::Liquid, InitialPhase::dispersed)),
        mirror: table.optional("mirror", |node| mirror(node, scene))?.unwrap_or_else(|| halving_mirrors(scene)),
        pixels: table.optional("pixels", pixels)?.map(|pixels| pixels as usize),
    })
}

fn color(node: &Node, scalars: &[Scalar]) -> Result<Color> {
    let given = node.text()?;
    if let Some(n) = scalars.iter().position(|scalar| scalar.name == given) {
        return Ok(Color::Scalar(n));
    }
    node.word(COLORS).map_err(|error| match scalars.first() {
        Some(Scalar { name, .. }) => {
            node.expected(format_args!("\"phase\", \"speed\", \"pressure\" or a scalar's name, such as \"{name}\""))
        }
        None => error,
    })
}

fn range(node: &Node) -> Result<[f64; 2]> {
    let Some([low, high]) = node.list() else { return Err(node.expected("two numbers, as in [0, 1]")) };
    let [low, high] = [low.number()?, high.number()?];
    if low < high { Ok([low, high]) } else { Err(node.conflict(None, "must go from a lower number to a higher one")) }
}

fn slice(node: &Node, scene: &Scene, up: usize) -> Result<Option<Slice>> {
    const FORMS: &str = "true, false, an axis such as \"y\", or a plane such as { y = 0.5 }";
    if scene.domain.is_axisymmetric {
        let forms = "true for the section of an axisymmetric case, or false for its revolved bodies";
        return Ok(node.flag().map_err(|_| node.expected(forms))?.then_some(PLANE));
    }
    if let Ok(wanted) = node.flag() {
        return Ok(wanted.then(|| through_focus(scene, upright(scene.domain, up))));
    }
    if !matches!(node.value, Value::Table(_)) {
        return Ok(Some(through_focus(scene, node.word(AXES).map_err(|_| node.expected(FORMS))?)));
    }
    node.table(|table| {
        let given: Vec<_> = AXES.iter().filter_map(|&(name, axis)| Some((axis, table.get(name)?))).collect();
        table.refuse_unknown()?;
        let [(axis, position)] = given[..] else { return Err(node.conflict(None, format_args!("must be {FORMS}"))) };
        Ok(Some(Slice { axis, position: coordinate(position, scene.domain, axis)? }))
    })
}

/// The normal of the upright slice that shows more: the one along the drive, or else the wider one.
fn upright(domain: &Domain, up: usize) -> usize {
    let interest = |axis: usize| (domain.gravity[axis].abs(), domain.body_force[axis].abs(), domain.cells[axis]);
    let (first, second) = [(1, 2), (0, 2), (0, 1)][up];
    if interest(second) > interest(first) { first } else { second }
}

fn through_focus(Scene { domain, phase, .. }: &Scene, axis: usize) -> Slice {
    let (low, size) = (domain.origin[axis], domain.size[axis]);
    let position = phase.and_then(InitialPhase::focus).map_or(low + 0.5 * size, |focus| focus[axis]);
    Slice { axis, position: position.clamp(low, low + size) }
}

fn mirror(node: &Node, scene: &Scene) -> Result<[Option<usize>; 3]> {
    let mut mirror = [None; 3];
    for item in node.list().unwrap_or(std::slice::from_ref(node)) {
        let (axis, side) = item.word(&FACES[..2 * scene.domain.dim])?;
        if !matches!(scene.boundary[axis][side], Face::Symmetry) {
            return Err(item.expected("a face of the type \"symmetry\""));
        }
        if scene.domain.is_axisymmetric && (axis, side) == (0, 1) {
            return Err(item.conflict(None, "is a cylinder in an axisymmetric case, and has no mirror image"));
        }
        if mirror[axis].replace(side) == Some(1 - side) {
            return Err(node.conflict(None, "takes one face of each axis"));
        }
    }
    Ok(mirror)
}

/// The axis of an axisymmetric case, and the planes of symmetry that pass through the centre of the first drop.
fn halving_mirrors(Scene { domain, boundary, phase, .. }: &Scene) -> [Option<usize>; 3] {
    std::array::from_fn(|axis| {
        if axis == 0 && domain.is_axisymmetric {
            return Some(0);
        }
        let focus = phase.and_then(InitialPhase::focus)?;
        (0..2).find(|&side| {
            let gap = focus[axis] - domain.origin[axis] - side as f64 * domain.size[axis];
            matches!(boundary[axis][side], Face::Symmetry) && gap.abs() < 0.5 * domain.spacing()
        })
    })
}

fn probes(node: &Node, domain: &Domain) -> Result<Vec<[f64; 3]>> {
    let Some(points) = node.list().filter(|points| points.iter().all(|point| point.list().is_some())) else {
        let example = if domain.dim == 2 { "[[0.5, 1]]" } else { "[[0.5, 1, 1]]" };
        return Err(node.expected(format_args!("a list of points, as in {example}")));
    };
    if points.len() > MOST_PROBES {
        return Err(node.expected(format_args!("a list of at most {MOST_PROBES} points")));
    }
    let point = |node: &Node| {
        for (axis, item) in node.list().into_iter().flatten().enumerate().take(domain.dim) {
            coordinate(item, domain, axis)?;
        }
        node.vector(domain.dim)
    };
    points.iter().map(point).collect()
}

fn coordinate(node: &Node, domain: &Domain, axis: usize) -> Result<f64> {
    let (low, high, slack) = (domain.origin[axis], domain.origin[axis] + domain.size[axis], 1e-6 * domain.spacing());
    let what = format!("in the domain, whose {} goes from {:?} to {:?}", AXES[axis].0, rounded(low), rounded(high));
    node.number_that(&what, |x| (low - slack..=high + slack).contains(&x))
}
