use super::*;

const CUBE: [&str; 4] =
    ["domain.size=[2,1,1]", "domain.cells=[8,4,4]", "drop.0.center=[0,0.25,0.5]", "boundary.x=symmetry"];

fn cube(settings: &[&str]) -> Result<Case> {
    let text = two_phase("[[scalar]]\nname = 'T'\ndiffusivity = 1");
    Case::parse(&text, &[&CUBE, settings].concat())
}

#[test]
fn the_view_follows_the_case() {
    let Display { view, camera, .. } = cube(&[]).unwrap().display;
    assert_eq!((view.slice, view.fluid, view.mirror, camera.up), (None, Phase::Liquid, [Some(0), None, None], 2));
    let view = cube(&["output.view.color=T"]).unwrap().display.view;
    assert_eq!((view.color, view.slice), (Color::Scalar(0), Some(Slice { axis: 1, position: 0.25 })));
    let Display { view, camera, .. } = cube(&["domain.gravity=[0,-1,0]", "output.view.slice=true"]).unwrap().display;
    assert_eq!((camera.up, view.slice), (1, Some(Slice { axis: 2, position: 0.5 })));
    assert_eq!(cube(&["initial.fill=liquid"]).unwrap().display.view.fluid, Phase::Ambient);
    assert_eq!(Case::parse(SINGLE, &[]).unwrap().display.view.color, Color::Speed);
}

#[test]
fn a_written_view_reads_back() {
    let all = "output={mesh=true, probes=[[1,0.5,0],[2,1,1]], view={color='T', range=[1,2], slice={z=0.1}, \
        solid='See-Through', fluid='ambient', mirror='x_max', pixels=300}, \
        camera={up='x', azimuth=-5, elevation=90, zoom=2, center=[1,2,3]}}";
    for case in [cube(&[]), cube(&[all]), Case::parse(SINGLE, &["output.probes=[[1,1]]"])].map(Result::unwrap) {
        assert_same(&case.display, &Case::parse(&case.to_toml(), &[]).unwrap().display);
    }
}

#[test]
fn a_view_that_cannot_be_drawn_is_refused() {
    for (setting, cause) in [
        ("output.view.color=t", "such as \"T\""),
        ("output.view={color='speed', slice=false}", "slice"),
        ("output.view.range=[0,1]", "`color`"),
        ("output.view={color='T', range=[1,1]}", "lower"),
        ("output.view.slice={y=1.5}", "from 0.0 to 1.0"),
        ("output.view.slice={x=1, y=1}", "an axis"),
        ("output.view.mirror=y_min", "symmetry"),
        ("output.view.mirror=['x_min','x_max']", "one face"),
        ("output.view.pixels=1e9", "4000"),
        ("output.camera.elevation=120", "90"),
        ("output.probes=[1,1,1]", "list of points"),
        ("output.probes=[[1,1,2]]", "whose z"),
        ("output={mesh=true, frames=false}", "frames"),
    ] {
        let error = cube(&[setting]).unwrap_err().to_string();
        assert!(error.contains(cause), "{setting}: {error}");
    }
    assert!(Case::parse(SINGLE, &["output.camera.zoom=2"]).unwrap_err().to_string().contains("3D"));
    assert!(Case::parse(SINGLE, &["output.mesh=true"]).unwrap_err().to_string().contains("[ambient]"));
}

#[test]
fn an_axisymmetric_view_is_the_section_or_the_revolved_bodies() {
    let round = |setting| Case::parse(SINGLE, &["domain.axisymmetric=true", "boundary={x_max='symmetry'}", setting]);
    let all = "output={view={slice=false, solid='hidden', fluid='ambient'}, camera={up='x', zoom=2, center=[1,2,3]}}";
    for (setting, is_section) in [("output={}", true), ("output.view.color=pressure", true), (all, false)] {
        let case = round(setting).unwrap();
        assert_eq!((case.display.view.slice.is_some(), case.display.view.mirror[0]), (is_section, Some(0)));
        assert_same(&case.display, &Case::parse(&case.to_toml(), &[]).unwrap().display);
    }
    for (setting, cause) in [
        ("output.view.slice=y", "section"),
        ("output.view={color='speed', slice=false}", "to true"),
        ("output.view.mirror=x_max", "cylinder"),
        ("output.camera.center=[0,1]", "3"),
    ] {
        let error = round(setting).unwrap_err().to_string();
        assert!(error.contains(cause), "{setting}: {error}");
    }
}
