use super::*;
use crate::Error;

#[track_caller]
fn refusal(text: &str, settings: &[&str]) -> String {
    match Case::parse(text, settings) {
        Err(Error::Input(message)) => message,
        other => panic!("{settings:?} gave {other:?}"),
    }
}

#[test]
fn an_error_shows_file_line_and_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("drop.toml");
    assert!(Case::load(&path, &[]).unwrap_err().to_string().contains("drop.toml"));
    std::fs::write(&path, SINGLE.replace("0.5", "-0.5")).unwrap();
    assert_eq!(
        Case::load(&path, &[]).unwrap_err().to_string(),
        format!(
            "{}:7: `liquid.viscosity` must be positive, not -0.5\n    |\n  7 | viscosity = -0.5\n    | ^^^^^^^^^",
            path.display()
        )
    );
}

#[test]
fn mistakes_in_the_file_point_at_their_line() {
    for (from, to, line, cause) in [
        ("radius", "raduis", 21, "did you mean `radius`"),
        ("radius = 0.5", "", 18, "`drop.0` needs `radius`"),
        ("radius = 0.5", "radius = 0.5\n[[drop]]", 22, "`drop.1` needs `shape`"),
        ("radius = 0.5", "radius = [", 21, "invalid TOML"),
        ("radius = 0.5", "centre = [0, 0]", 21, "same key"),
        ("[ambient]", "[ambeint]", 11, "did you mean `ambient`"),
        ("[interface]\ntension = 1", "", 11, "`tension`"),
        ("[[drop]]", "[drop]", 18, "[[drop]]"),
        ("[[drop]]", "[[drops]]", 18, "did you mean `drop`"),
        ("end = 1", "step = 1", 9, "`end` or `steps`"),
        ("end = 1", "end = 1\nsteeps = 1", 11, "did you mean `steps`"),
        ("density = 1\n", "density = 1,0\n", 6, "invalid TOML"),
        ("[64, 32]", "[64, 64]", 3, "cells = [64, 32] or size = [2.0, 2.0]"),
        ("[64, 32]", "[63, 32]", 3, "cells = [64, 32]"),
        ("[64, 32]", "[\n64,\n0]", 5, "positive whole number"),
    ] {
        let message = refusal(&two_phase("").replace(from, to), &[]);
        assert!(message.starts_with(&format!("<case>:{line}: ")) && message.contains(cause), "{to}: {message}");
    }
}

#[test]
fn mistakes_in_a_setting_name_it() {
    for (setting, cause) in [
        ("time.end", "KEY=VALUE"),
        ("time..end=1", "KEY=VALUE"),
        ("time.end.x=1", "single value"),
        ("domain.cells=[1,", "invalid TOML"),
        ("drop.radius=1", "drop.0.radius"),
        ("drop.3.radius=1", "no entry 3"),
        ("wetting.angle=60", "did you mean `contact_angle`"),
        ("wetting.colour=1", "the keys here are contact_angle"),
        ("drop.0.contact_angle=60", "unknown key"),
        ("liquid.density=nan", "finite"),
        ("liquid.density=heavy", "must be a number"),
        ("domain.size=[1,1]", "squares"),
        ("domain.size=[1,1,1]", "3 counts"),
        ("domain.size=[2e-200,1e-200]", "other units"),
        ("domain.origin=[1e30,0]", "too far"),
        ("domain.cells.0=64.5", "whole number"),
        ("domain.cells=[8589934592,4294967296]", "too many"),
        ("domain.gravity=[0,0,-1]", "2 numbers in a planar case"),
        ("wetting.contact_angle=181", "0 to 180"),
        ("wetting.contact_angle=90+46*x", "0 to 180"),
        ("wetting.contact_angle=sqrt(x-1)", "finite"),
        ("wetting.contact_angle=90+z", "planar"),
        ("wetting.slip_length=-1", "zero or positive"),
        ("wetting.velocity=[1,0]", "along the wall x_min"),
        ("boundary.y_max.velocity=[1,1]", "along the wall y_max"),
        ("boundary.x_max=periodic", "one end only"),
        ("boundary.x=periodc", "did you mean \"periodic\""),
        ("boundary.x={type='symmetry',slip_length=1}", "not a wall"),
        ("boundary.z=wall", "planar"),
        ("solid.0={shape='plane',point=[0,0],normal=[0,0]}", "must not be zero"),
        ("solid.0={shape='file',path='absent.stl'}", "absent.stl, which cannot be read"),
        ("initial.phase=x", "cannot go with `drop.0`"),
        ("solver.tolerance=1", "between 0 and 1"),
        ("output.frames=1e-6", "1.00e6 files"),
        ("output.series=0", "or false"),
    ] {
        let message = refusal(&two_phase(""), &[setting]);
        assert!(message.starts_with(&format!("--set {setting}: ")) && message.contains(cause), "{message}");
    }
}

#[test]
fn a_setting_that_both_ends_override_is_refused() {
    let text = two_phase("[boundary]\nx_min = 'wall'\nx_max = 'wall'");
    assert!(refusal(&text, &["boundary.x=periodic"]).contains("no effect"));
}

#[test]
fn two_phase_keys_need_the_ambient() {
    for setting in
        ["interface.tension=1", "initial.phase=x", "initial.fill=ambient", "bubble.0={shape='formula',distance='x'}"]
    {
        assert!(refusal(SINGLE, &[setting]).contains("add [ambient]"), "{setting}");
    }
}

#[test]
fn scalars_need_sound_names_and_conditions() {
    let text =
        format!("scalar = [{{ name = 'heat', diffusivity = 1 }}, {{ name = 'dye', diffusivity = 0 }}]\n{SINGLE}");
    for (setting, cause) in [
        ("scalar.1.name=heat", "a name of its own"),
        ("scalar.1.name=pressure", "already have"),
        ("scalar.1.name=a<b", "a letter"),
        ("scalar.1.name=''", "a letter"),
        ("scalar.1.diffusivity=-1", "zero or positive"),
        ("scalar.2.name=salt", "needs `diffusivity`"),
        ("wetting.scalars=1", "scalars.NAME"),
        ("wetting.scalars.haet.value=1", "did you mean `heat`"),
        ("wetting.scalars.salt.value=1", "names no [[scalar]]"),
        ("wetting.scalars.heat=1", "{ value = v }"),
        ("wetting.scalars.heat.transfer=1", "{ transfer = k, value = v }"),
        ("wetting.scalars.heat={value=1,flux=1}", "{ flux = q }"),
        ("wetting.scalars.heat.valeu=1", "did you mean `value`"),
        ("boundary.x_min.scalars.dye.flux=1", "positive `diffusivity`"),
    ] {
        let message = refusal(&text, &[setting]);
        assert!(message.starts_with(&format!("--set {setting}: ")) && message.contains(cause), "{message}");
    }
}
