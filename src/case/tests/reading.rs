use std::fs;

use super::*;

#[test]
fn defaults_are_filled_in() {
    let case = Case::parse(&two_phase(""), &[]).unwrap();
    assert_eq!((case.domain.dim, case.domain.cells, case.domain.size), (2, [64, 32, 1], [2.0, 1.0, 0.0]));
    let interface = case.two_phase.as_ref().unwrap();
    assert_eq!((interface.thickness, interface.mobility, interface.preserve_volume), (0.9 / 32.0, None, true));
    assert_eq!(wall(&case, 1, 0).contact_angle.constant(), Some(90.0));
    assert!(matches!(case.boundary[2], [Face::Periodic, Face::Periodic]));
    assert!(matches!(case.initial.phase, InitialPhase::Regions { fill: Phase::Ambient, .. }));
    assert_eq!(case.output.frames, Cadence::Default);

    let single = Case::parse(SINGLE, &[]).unwrap();
    assert!(single.two_phase.is_none());
    assert!(matches!(single.initial.phase, InitialPhase::Regions { fill: Phase::Liquid, .. }));
}

#[test]
fn surfaces_inherit_and_settings_reach_into_faces() {
    let text = two_phase(
        "[wetting]\ncontact_angle = 30\nslip_length = 0.1\n[boundary]\nx_min = 'wall'\ny = { slip_length = 0.2 }\n\
         [[solid]]\nshape = 'plane'\npoint = [0, 0]\nnormal = [3, 4]\nslip_length = 0",
    );
    let settings = ["boundary.x=symmetry", "boundary.x_min.contact_angle=50", "boundary.y_min.contact_angle=60"];
    let case = Case::parse(&text, &settings).unwrap();
    let laws = |surface: &Surface| (surface.contact_angle.constant().unwrap(), surface.slip_length);
    assert_eq!(laws(wall(&case, 0, 0)), (50.0, 0.1));
    assert!(matches!(case.boundary[0][1], Face::Symmetry));
    assert_eq!(laws(wall(&case, 1, 0)), (60.0, 0.2));
    assert_eq!(laws(wall(&case, 1, 1)), (30.0, 0.2));
    assert_eq!(laws(&case.solids[0].surface), (30.0, 0.0));
    assert_same(&case.solids[0].region.shape, &Shape::Plane { point: [0.0; 3], normal: [0.6, 0.8, 0.0] });
}

#[test]
fn settings_equal_edits_to_the_file() {
    let edited = two_phase("[solver]\nflow = false\n[boundary]\nx = 'periodic'\n[wetting]\ncontact_angle = '60+x'\n")
        .replace("radius = 0.5", "radius = 0.25")
        .replace("center = [1, 0]", "center = [1, 0.5]")
        + "[[solid]]\nshape = 'formula'\ndistance = 'y'";
    let settings = [
        "solver.flow=false",
        "boundary.x = Periodic",
        "wetting.contact_angle=60+x",
        "drop.0.radius=7",
        "drop[0].radius=.25",
        "drop.0.centre.1=0.5",
        "solid.0={ shape = 'formula', distance = 'y' }",
    ];
    assert_same(&Case::parse(&two_phase(""), &settings).unwrap(), &Case::parse(&edited, &[]).unwrap());
}

#[test]
fn any_editor_may_save_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case.toml");
    let text = two_phase("# 5 µm\n").replace('\n', "\r\n").replace("64", "64.0").replace("center", "centre");
    let text = text.replace("sphere", "SPHERE");
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|latin1| latin1 as u8).collect(),
    ] {
        fs::write(&path, bytes).unwrap();
        assert_same(&Case::load(&path, &[]).unwrap(), &Case::parse(&two_phase(""), &[]).unwrap());
    }
}

#[test]
fn rounded_sizes_and_singular_points_are_accepted() {
    let case = Case::parse(SINGLE, &["domain.size=[1, 0.333333]", "domain.cells=[30, 10]"]).unwrap();
    assert_eq!(case.domain.cells, [30, 10, 1]);
    let case = Case::parse(SINGLE, &["initial.velocity=['1/hypot(x - 1, y - 0.5)', 0]"]).unwrap();
    assert_eq!(case.initial.velocity[0].at([1.0, 0.0, 0.0]), 2.0);
}

#[test]
fn a_mesh_is_found_beside_the_case_and_placed_in_space() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mesh) = (folder.path().join("case.toml"), folder.path().join("parts").join("top.STL"));
    fs::create_dir(mesh.parent().unwrap()).unwrap();
    fs::write(&mesh, "").unwrap();
    for name in [r#""parts/top.STL""#, r#""parts\top.STL""#, r#""parts\\t\u006fp.STL""#, r"'parts\top.STL'"] {
        let solid = format!("[[solid]]\nshape = 'file'\npath = {name}\nscale = 2\nrotate = 30\ntranslate = [1, 2, 3]");
        fs::write(&path, two_phase(&solid)).unwrap();
        let case = Case::load(&path, &[]).unwrap();
        let Shape::Mesh(crate::case::MeshFile { path, scale, rotate, translate }) = &case.solids[0].region.shape else {
            panic!("not a mesh")
        };
        assert_eq!((path, *scale, *rotate, *translate), (&mesh, Some([2.0; 3]), [0.0, 0.0, 30.0], [1.0, 2.0, 3.0]));
        assert_same(&Case::parse(&case.to_toml(), &[]).unwrap(), &case);
    }
    let error = Case::load(&path, &["solid.0.path=case.toml"]).unwrap_err().to_string();
    assert!(error.contains("STL"), "{error}");
}

#[test]
fn a_written_case_reads_back_exactly() {
    let full = r#"
        title = "A \"quoted\" \\ title"
        solid = [
            { shape = "plane", point = [0, 0, 0.1], normal = [1, 2, 3], contact_angle = "90 + 100*x" },
            { shape = "box", center = [0, 0, 0], size = [1, 2, 3], rotate = [10, 20, 30], invert = true },
            { shape = "cylinder", center = [0, 0, 0], axis = [1e-200, 1e-200, 0], radius = 1e-7, length = 1e22 },
            { shape = "formula", distance = "z - sin(x)", velocity = ["-y", "x", "1/3"] },
        ]
        scalar = [{ name = "T", diffusivity = 1e-7, initial = "300 + x" }, { name = "salt", diffusivity = 1e-9 }]
        wetting.scalars = { T = { value = "300 + y" }, salt = { transfer = 2, value = 1e-9 } }
        bubble = [{ shape = "sphere", center = [0, 0, 0], radius = 0.1 }]
        liquid = { density = 998, viscosity = 1e-3 }
        ambient = { density = 1.2, viscosity = 1.8e-5 }
        interface = { tension = 0.072, mobility = 1e-9, preserve_volume = false, viscosity_mean = "harmonic" }
        boundary = { x = "periodic", y_min = "symmetry", z_max = { velocity = [1, 2, 0], slip_length = 0.1, scalars.T.flux = "x" } }
        initial = { fill = "liquid", velocity = ["z", 0, 1] }
        time = { end = 0.1, steps = 1e4, step = 1e-6 }
        solver = { tolerance = 1e-5, flow = false }
        output = { series = 0.01, fields = false }
        [domain]
        size = [0.1, 0.2, 0.3]
        cells = [7, 14, 21]
        origin = [-0.1, 0, 0]
        gravity = [0, 0, -9.81]
        body_force = [1, 0, 0]
    "#;
    let turned = two_phase("[[solid]]\nshape = 'box'\ncenter = [1, 0]\nsize = [1, 1]\nrotate = 20");
    for case in [
        Case::parse(full, &[]),
        Case::parse(SINGLE, &[]),
        Case::parse(&turned, &["drop=[]", "initial.phase=tanh(x - 1)"]),
    ] {
        let case = case.unwrap();
        assert_same(&Case::parse(&case.to_toml(), &[]).unwrap(), &case);
    }
}
