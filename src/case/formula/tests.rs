use std::f64::consts::PI;

use super::Formula;

#[test]
fn arithmetic_follows_the_usual_rules() {
    for (text, expected) in [
        ("-x^2", -9.0),
        ("-2^2", -4.0),
        ("(-x)^2", 9.0),
        ("y^x^y", 512.0),
        ("2^3^2", 512.0),
        ("y^-1*4", 2.0),
        ("x**2*y", 18.0),
        ("x^(1+1)", 9.0),
        ("x^(y*2)", 81.0),
        ("1/2", 0.5),
        ("x − y – 1", 0.0),
        ("x - y - 1", 0.0),
        ("12/x/y", 2.0),
        ("1 + x*y - -z", 6.0),
        ("1e-3*1E+3 + .5 + 2. + 1e1", 13.5),
        ("min(x, y) + max(z, x, y)", 5.0),
        ("atan2(y, -y)", 0.75 * PI),
        ("Sin(PI/6) * sqrt(abs(4*z))", 1.0),
        ("mod(z, x) + sign(z) + sign(0) + hypot(x, 4) + log(e)", 7.0),
        ("step(0) + step(z) + pulse(y, x) + pulse(x, x) + pulse(z, x) + ramp(y, 8) + ramp(x, y) + ramp(z, y)", 3.25),
    ] {
        let value = Formula::parse(text, 3).unwrap().at([3.0, 2.0, -1.0]);
        assert!((value - expected).abs() < 1e-14, "{text} gave {value}");
    }
}

#[test]
fn only_a_formula_without_coordinates_is_constant() {
    assert_eq!(Formula::parse("180 * (1 - 1/4)", 2).unwrap().constant(), Some(135.0));
    assert_eq!(Formula::parse("x + 1", 2).unwrap().constant(), None);
}

#[test]
fn bounds_hold_every_value_and_close_in() {
    let unary = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp ln log2 log10 sqrt cbrt abs floor ceil round \
                 sign step -";
    let binary = "min max hypot atan2 pow mod pulse ramp".split(' ');
    let mut texts: Vec<_> = unary.split(' ').map(|name| format!("{name}(x - t)")).collect();
    texts.extend(binary.flat_map(|name| ["t, x", "x, t", "t - x, 1 - t/2"].map(|both| format!("{name}({both})"))));
    texts.extend(["t^2", "t^3", "t^-1", "t^-2", "x/t", "t/x", "t*(x - t)", "t - abs(t - x)"].map(String::from));
    let mut random = fastrand::Rng::with_seed(1);
    for text in texts {
        let formula = Formula::parse(&text, 2).unwrap();
        for _ in 0..500 {
            let [x, from, length] = [(); 3].map(|()| 8.0 * random.f64() - 4.0);
            let (place, time) = ([x, 0.0, 0.0], from + random.f64() * length * length);
            let (wide, value) = (formula.bounds(place, [from, from + length * length]), formula.when(place, time));
            if !value.is_finite() {
                assert!(wide.may_fail, "{text} at x = {x}, t = {time}");
                continue;
            }
            let (narrow, slack) = (formula.bounds(place, [time, time + 1e-13]), 1e-6 * (1.0 + value.abs()));
            assert!(wide.low - slack <= value && value <= wide.high + slack, "{text} at x = {x}, t = {time}");
            assert!(narrow.high - narrow.low < slack, "{text} at x = {x}, t = {time}");
        }
    }
}

#[test]
fn a_search_finds_a_peak_however_narrow() {
    for (text, peak) in [
        ("2 * exp(-((t - 3.3)/1e-7)^2)", 2.0),
        ("step(t - 1e-9) - step(t - 2e-9)", 1.0),
        ("max(0, t - 5) - 2 * max(0, t - 5.25) + max(0, t - 5.5)", 0.25),
        ("sin(t) * cos(t) - 3 * pulse(t - pi, 1e-6)", -3.0),
        ("t * exp(-t)", (-1f64).exp()),
    ] {
        let found = Formula::parse(text, 2).unwrap().peak(&[[0.0; 3]], [0.0, 1e6]);
        assert!((found / peak - 1.0).abs() < 2e-3, "{text} gave {found}");
    }
}

#[test]
fn mistakes_are_named() {
    for (text, cause) in [
        ("", "at the end"),
        ("2x", "character 2"),
        ("(x", "expected `)`"),
        ("sin x", "`(` after `sin`"),
        ("sin(x, y)", "expected `)`"),
        ("min(x)", "second value"),
        ("sqr(x)", "did you mean `sqrt`"),
        ("1.2.3", "`1.2.3`"),
        ("x + z", "planar"),
        ("x × y", "`×`"),
    ] {
        let error = Formula::parse(text, 2).unwrap_err();
        assert!(error.contains(cause), "{text}: {error}");
    }
}

#[test]
fn size_is_limited_but_long_sums_work() {
    for text in ["(", "-", "x^", "sin("].map(|part| part.repeat(10_000) + "x") {
        assert!(Formula::parse(&text, 2).unwrap_err().contains("too deeply"));
    }
    let nested = |n| Formula::parse(&format!("{}x{}", "x+x*(".repeat(n), ")".repeat(n)), 2);
    assert_eq!(nested(31).unwrap().at([1.0; 3]), 32.0);
    assert!(nested(32).unwrap_err().contains("too deeply"));
    assert_eq!(Formula::parse(&("x+".repeat(10_000) + "x"), 2).unwrap().at([1.0; 3]), 10_001.0);
    assert!(Formula::parse(&("x+".repeat(60_000) + "x"), 2).unwrap_err().contains("longer"));
}
