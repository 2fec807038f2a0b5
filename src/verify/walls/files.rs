//! The solids that meshes and voxels become on the grid.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};

use crate::geometry::body::{cuboid_stl, icosphere_stl};
use crate::geometry::{Cut, Geometry};
use crate::grid::Coordinates;
use crate::verify::harness::Bench;
use crate::verify::report::{Bound, Report};
use crate::verify::scratch::Scratch;
use crate::{Case, Result};

/// How a solid cuts a unit cube of this many cells a side.
fn cut(solid: &str, cells: usize, bench: &Bench) -> Result<Cut> {
    let text = format!(
        "domain = {{ size = [1, 1, 1], cells = [{cells}, {cells}, {cells}] }}
         liquid = {{ density = 1, viscosity = 1 }}
         solid = [{{ {solid} }}]
         time.steps = 1"
    );
    let settings: Vec<&str> = bench.settings.iter().map(String::as_str).collect();
    Ok(Geometry::new(&Case::parse(&text, &settings)?, &mut Vec::new())?.cut)
}

fn porosity(cut: &Cut) -> f64 {
    cut.fluid_volume() / cut.grid.count() as f64
}

pub(crate) fn meshes(bench: &Bench) -> Result<Report> {
    let (scratch, mut report) = (Scratch::new()?, Report::default());
    let sphere = scratch.file("sphere.stl", &icosphere_stl(4))? + ", scale = 0.47, translate = [0.5, 0.5, 0.5]";
    let volume = 4.0 / 3.0 * PI * 0.47_f64.powi(3);
    report.check("volume of a sphere", 1.0 - porosity(&cut(&sphere, 68, bench)?), volume, Bound::Percent(1.0), "exact");
    let cube = scratch.file("cube.stl", &cuboid_stl([-0.28; 3], [0.28; 3]))?;
    let turned = cut(&(cube + ", rotate = [20, 30, 40], translate = [0.5, 0.5, 0.5]"), 64, bench)?;
    report.check("volume of a turned cube", 1.0 - porosity(&turned), 0.56_f64.powi(3), Bound::Percent(1.0), "exact");

    for cells in [63, 64, 65] {
        // Its faces pass through the centres of these cells.
        let (first, last) = (16, cells as isize - 17);
        let [low, high] = [first, last].map(|cell| [(cell as f64 + 0.5) / cells as f64; 3]);
        let cut = cut(&scratch.file("cube.stl", &cuboid_stl(low, high))?, cells, bench)?;
        let strays = cut.grid.span(0, 0).filter(|&at| {
            let fraction = cut.fraction[cut.grid.index(at)];
            match at.iter().map(|&i| (i - first).min(last - i)).min() {
                Some(..0) => fraction != 1.0,
                Some(0) => fraction < 0.45,
                _ => fraction != 0.0,
            }
        });
        let what = format!("stray cells of a cube on cell centres, {cells} cells");
        report.check(what, strays.count() as f64, 0.0, Bound::Within(0.0), "exact");
    }
    Ok(report)
}

/// In voxels: two thirds of how far their staircase lies from the true wall, on average.
const MOST_ERROR: f64 = 0.25 * 2.0 / 3.0;
const VOXELS: f64 = 32.0;
const GRAIN_RADIUS: f64 = 4.2;

/// The centres of overlapping grains with necks and narrow throats. Lengths are in voxels.
struct Grains(Vec<DVec3>);

impl Grains {
    fn new() -> Self {
        // Steps that share no rhythm scatter the grains evenly.
        let steps = DVec3::new(2.0, 3.0, 5.0).map(f64::sqrt);
        Self((0..110).map(|n| VOXELS * (f64::from(n) * steps).fract()).collect())
    }

    fn contain(&self, point: DVec3) -> bool {
        self.0.iter().any(|&centre| point.distance_squared(centre) < GRAIN_RADIUS.powi(2))
    }

    /// Those that come within `reach` of a point.
    fn near(&self, point: DVec3, reach: f64) -> Self {
        Self(self.0.iter().copied().filter(|&centre| point.distance(centre) < GRAIN_RADIUS + reach).collect())
    }

    /// Of their surface in the box, from points that a golden spiral spreads evenly over each.
    fn area(&self) -> f64 {
        const POINTS: u32 = 2000;
        let direction = |n: u32| {
            let height = (2.0 * f64::from(n) + 1.0) / f64::from(POINTS) - 1.0;
            (DVec2::from_angle(f64::from(n) * PI * (3.0 - 5_f64.sqrt())) * (1.0 - height * height).sqrt())
                .extend(height)
        };
        let points =
            self.0.iter().flat_map(|&centre| (0..POINTS).map(move |n| centre + 1.0001 * GRAIN_RADIUS * direction(n)));
        let bare =
            points.filter(|&point| point.min_element() > 0.0 && point.max_element() < VOXELS && !self.contain(point));
        bare.count() as f64 / f64::from(POINTS) * 4.0 * PI * GRAIN_RADIUS.powi(2)
    }

    /// The volume by which the cells' fluid fractions differ from the true ones.
    fn misplaced_volume(&self, cut: &Cut) -> f64 {
        const SIDE: usize = 8;
        let size = VOXELS / cut.grid.cells[0] as f64;
        let error = |at: Coordinates| {
            let corner = size * DVec3::from(at.map(|n| n as f64));
            let near = self.near(corner + 0.5 * size, size);
            let open = centres(SIDE).filter(|&point| !near.contain(corner + point * size / SIDE as f64)).count();
            (f64::from(cut.fraction[cut.grid.index(at)]) - open as f64 / SIDE.pow(3) as f64).abs()
        };
        cut.grid.span(0, 0).map(error).sum::<f64>() * size.powi(3)
    }
}

/// Of a cube of this many unit cells a side.
fn centres(side: usize) -> impl Iterator<Item = DVec3> {
    (0..side.pow(3)).map(move |i| DVec3::from([i % side, i / side % side, i / (side * side)].map(|n| n as f64)) + 0.5)
}

/// The porosity is fitted, so it only shows that the fit works. The wall's place shows that it is the right wall.
pub(crate) fn voxels(bench: &Bench) -> Result<Report> {
    let (scratch, mut report, grains) = (Scratch::new()?, Report::default(), Grains::new());
    let solid = scratch.voxels(DVec3::splat(VOXELS), |point| grains.contain(point))?;
    let pores = centres(VOXELS as usize).filter(|&point| !grains.contain(point)).count() as f64 / VOXELS.powi(3);
    let area = grains.area();
    for cells in [21, 32, 48] {
        let cut = cut(&solid, cells, bench)?;
        report.check(
            format!("porosity on {cells}³ cells"),
            porosity(&cut),
            pores,
            Bound::Within(0.005),
            "the voxel count",
        );
        let what = format!("mean error of the wall's place on {cells}³ cells, in voxels");
        report.check(
            what,
            grains.misplaced_volume(&cut) / area,
            MOST_ERROR,
            Bound::Below,
            "2/3 of the voxels' own steps",
        );
    }
    Ok(report)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::verify::harness::{assert_passes, cpu};

    #[test]
    fn meshes_keep_their_volume_and_leave_no_stray_cells() {
        assert_passes(meshes(&cpu()));
    }

    #[test]
    fn voxels_keep_their_porosity_and_their_wall() {
        assert_passes(voxels(&cpu()));
    }
}
