//! Random valid cases against what must hold for all of them. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` try others.

use meniscus::{BackendChoice, Case, Precision, Quantity};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{start, step};

const STEPS: u64 = 10;

/// Lengths are in cells, and places are shares of the box.
#[derive(Debug, Clone)]
struct Scene {
    dim: usize,
    cells: [usize; 3],
    ends: [[&'static str; 2]; 3],
    gravity: [f64; 3],
    /// The density and viscosity of the drop, and of what is around it.
    fluids: [[f64; 2]; 2],
    drop: ([f64; 3], f64),
    /// The shape, its place, its direction and its size.
    solid: (&'static str, [f64; 3], [f64; 3], f64),
    /// Through the drop, on the walls and on the solid.
    angles: [f64; 2],
    /// Half the range of hysteresis, the slip length and the friction.
    laws: [f64; 3],
    scheme: &'static str,
    interface: &'static str,
}

/// Another way to describe the same scene.
#[derive(Debug, Clone, Copy)]
struct View {
    /// The scene's axis that each axis of the case is.
    axes: [usize; 3],
    mirrored: Option<usize>,
    /// Whether the drop is the ambient.
    swapped: bool,
}

const PLAIN: View = View { axes: [0, 1, 2], mirrored: None, swapped: false };

impl Scene {
    fn case(&self, view: View) -> Case {
        let each = |value: &dyn Fn(usize, bool) -> f64| -> Vec<f64> {
            (0..self.dim).map(|a| value(view.axes[a], view.mirrored == Some(a))).collect()
        };
        let cells = each(&|a, _| self.cells[a] as f64);
        let place = |p: [f64; 3]| each(&|a, flip| self.cells[a] as f64 * if flip { 1.0 - p[a] } else { p[a] });
        let vector = |v: [f64; 3]| each(&|a, flip| if flip { -v[a] } else { v[a] });
        let [range, slip, friction] = self.laws;
        let surface = |angle: f64| {
            let angle = if view.swapped { 180.0 - angle } else { angle };
            let angles = match range {
                0.0 => format!("contact_angle = {angle}"),
                _ => format!("advancing_angle = {}\nreceding_angle = {}", angle + range, angle - range),
            };
            format!("{angles}\nslip_length = {slip}\nfriction = {friction}")
        };
        let ([inner, outer], drop) =
            if view.swapped { (["ambient", "liquid"], "bubble") } else { (["liquid", "ambient"], "drop") };

        let mut text = format!("[domain]\nsize = {cells:?}\ncells = {cells:?}\ngravity = {:?}\n", vector(self.gravity));
        for (name, [density, viscosity]) in [inner, outer].into_iter().zip(self.fluids) {
            text += &format!("[{name}]\ndensity = {density}\nviscosity = {viscosity}\n");
        }
        text += &format!(
            "[interface]\ntension = 1\n{}\n[wetting]\n{}\n[boundary]\n",
            self.interface,
            surface(self.angles[0])
        );
        for (a, axis) in ["x", "y", "z"].into_iter().enumerate().take(self.dim) {
            let [low, high] = [0, 1].map(|end| self.ends[view.axes[a]][end ^ usize::from(view.mirrored == Some(a))]);
            text += &format!("{axis}_min = '{low}'\n{axis}_max = '{high}'\n");
        }
        let (shape, center, direction, size) = (self.solid.0, place(self.solid.1), vector(self.solid.2), self.solid.3);
        let keys = match shape {
            "sphere" => format!("radius = {size}"),
            "box" => format!("size = {:?}", each(&|a, _| size * (1.0 + self.solid.2[a].abs()))),
            _ => format!("axis = {direction:?}\nradius = {}\nlength = {}", 0.7 * size, 2.0 * size),
        };
        if shape != "none" {
            text +=
                &format!("[[solid]]\nshape = '{shape}'\ncenter = {center:?}\n{keys}\n{}\n", surface(self.angles[1]));
        }
        text += &format!("[[{drop}]]\nshape = 'sphere'\ncenter = {:?}\nradius = {}\n", place(self.drop.0), self.drop.1);
        text += &format!("[initial]\nfill = '{outer}'\n[time]\nsteps = {STEPS}\n");
        text += &format!("[solver]\nscheme = '{}'\ntolerance = 1e-8\n", self.scheme);
        Case::parse(&text, &[]).unwrap()
    }

    /// The phase and the velocity after some steps, as the plain view has them.
    fn flow(&self, view: View) -> [Vec<f64>; 2] {
        let case = self.case(view);
        let mut simulation = start(&case, BackendChoice::Cpu, Precision::F64).unwrap();
        step(&mut simulation, STEPS);
        let (cells, count) = (case.cells(), case.cells().iter().product::<usize>());
        let plain_index = |index: usize| -> usize {
            let part = |a: usize| {
                let n = index / cells[..a].iter().product::<usize>() % cells[a];
                (if view.mirrored == Some(a) { cells[a] - 1 - n } else { n })
                    * self.cells[..view.axes[a]].iter().product::<usize>()
            };
            (0..self.dim).map(part).sum()
        };
        let mut read = |quantity, flip: bool, to: &mut [f64]| {
            for (index, value) in simulation.field(quantity).unwrap().into_iter().enumerate() {
                to[plain_index(index)] = if flip { -value } else { value };
            }
        };
        let (mut phase, mut velocity) = (vec![0.0; count], vec![0.0; self.dim * count]);
        read(Quantity::Phase, view.swapped, &mut phase);
        for a in 0..self.dim {
            read(Quantity::Velocity(a), view.mirrored == Some(a), &mut velocity[view.axes[a] * count..]);
        }
        [phase, velocity]
    }

    /// The share of the liquid that may be gained or lost, as `docs/method.md` states it.
    fn leak(&self) -> f64 {
        match (self.scheme, self.solid.0) {
            ("conservative", _) | (_, "none") => 1e-12,
            ("explicit", _) => 1e-5,
            _ => 1e-3,
        }
    }

    /// The greatest differences in the phase and in the velocity, over their greatest sizes.
    fn asymmetry(&self, view: View) -> [f64; 2] {
        let (plain, other) = (self.flow(PLAIN), self.flow(view));
        [0, 1].map(|n| {
            let difference = plain[n].iter().zip(&other[n]).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            difference / plain[n].iter().fold(0.0, |most, value| value.abs().max(most))
        })
    }
}

fn three<S: Strategy + Clone>(each: S) -> [S; 3] {
    [each.clone(), each.clone(), each]
}

prop_compose! {
    fn scenes()(
        dim in select(&[2, 2, 3][..]),
        cells in three(13..24_usize),
        ends in three(select(&[["wall"; 2], ["periodic"; 2], ["wall", "symmetry"], ["symmetry", "wall"]][..])),
        gravity in three(-0.003..0.003),
        fluids in [[-2.0..0.0, -2.0..0.0], [-2.0..0.0, -2.0..0.0]],
        drop in (three(0.1..0.9), 5.0..7.0),
        solid in (select(&["none", "sphere", "box", "cylinder"][..]), three(0.0..1.0), three(-1.0..1.0), 2.5..4.0),
        angles in [25.0..155.0, 25.0..155.0],
        laws in [select(&[0.0, 0.0, 15.0][..]), select(&[0.0, 0.7][..]), select(&[0.0, 0.0, 0.5][..])],
        scheme in select(&["conservative", "conservative", "explicit", "semi_implicit"][..]),
        interface in select(&["", "preserve_volume = false", "viscosity_mean = 'harmonic'", "free_energy = 'logarithmic'"][..]),
    ) -> Scene {
        let fluids = fluids.map(|fluid| fluid.map(|power: f64| 10_f64.powf(power)));
        Scene { dim, cells, ends, gravity, fluids, drop, solid, angles, laws, scheme, interface }
    }
}

/// Two views may round an aperture differently, or skip different tiles where 1 − C² is below a thousandth.
const ROUNDING: f64 = 1e-3;

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_liquid_is_conserved(scene in scenes()) {
        let mut simulation = start(&scene.case(PLAIN), BackendChoice::Cpu, Precision::F64).unwrap();
        let before = simulation.diagnostic("liquid_volume").unwrap();
        step(&mut simulation, 2 * STEPS);
        let change = simulation.diagnostic("liquid_volume").unwrap() / before - 1.0;
        prop_assert!(change.abs() < scene.leak(), "{change:e}");
    }

    #[test]
    fn a_mirrored_case_gives_the_mirrored_flow(scene in scenes(), axis in 0..6_usize) {
        let asymmetry = scene.asymmetry(View { mirrored: Some(axis % scene.dim), ..PLAIN });
        prop_assert!(asymmetry.iter().all(|&it| it < ROUNDING), "{asymmetry:?}");
    }

    #[test]
    fn no_axis_is_special(scene in scenes(), axes in select(&[[1, 0, 2], [0, 2, 1], [2, 1, 0], [1, 2, 0]][..])) {
        let asymmetry = scene.asymmetry(View { axes: if scene.dim == 2 { [1, 0, 2] } else { axes }, ..PLAIN });
        prop_assert!(asymmetry.iter().all(|&it| it < ROUNDING), "{asymmetry:?}");
    }

    #[test]
    fn hysteresis_is_even_handed(mut scene in scenes()) {
        (scene.laws[0], scene.scheme, scene.interface) = (15.0, "conservative", "");
        let asymmetry = scene.asymmetry(View { swapped: true, ..PLAIN });
        prop_assert!(asymmetry.iter().all(|&it| it < ROUNDING), "{asymmetry:?}");
    }

    #[test]
    fn swapping_the_fluids_and_the_angles_gives_the_same_flow(scene in scenes()) {
        let asymmetry = scene.asymmetry(View { swapped: true, ..PLAIN });
        prop_assert!(asymmetry.iter().all(|&it| it < ROUNDING), "{asymmetry:?}");
    }
}
