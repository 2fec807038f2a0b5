//! Damaged checkpoints are refused, and none makes the reader panic or hang.

use std::time::Instant;

use serde_json::{Value, json};

use super::*;

const FIXTURE: &[u8] = include_bytes!("../../../tests/runs/version_1.bin");

/// All that a resume does with a file before it steps.
fn read(bytes: &[u8], simulation: &mut Simulation) -> Result<()> {
    let (case, mut checkpoint) = (simulation.case().clone(), open::<Bookmark>(bytes)?);
    checkpoint.admit(&case)?;
    let mut schedule = checkpoint.schedule(&case, f64::INFINITY)?;
    checkpoint.load(simulation)?;
    let (time, steps, step) = (checkpoint.time(), checkpoint.steps(), simulation.full_step());
    schedule.take_due(time, steps, step);
    let stop = schedule.next_stop(step);
    assert!(schedule.is_over(time, steps) || (stop.time > time && stop.step > steps), "the run would stand still");
    Ok(())
}

fn simulation() -> Simulation {
    Simulation::new(&Case::parse(CASE, &["time.steps=1000"]).unwrap(), &on(BackendChoice::Cpu)).unwrap()
}

fn header_and_body() -> (Value, &'static [u8]) {
    let length = u32::from_le_bytes(FIXTURE[12..16].try_into().unwrap()) as usize;
    let (header, body) = FIXTURE[16..FIXTURE.len() - 4].split_at(length);
    (serde_json::from_slice(header).unwrap(), body)
}

/// A file but for its checksum.
fn framed(header: &Value, body: &[u8]) -> Vec<u8> {
    let text = header.to_string();
    [&FIXTURE[..12], &(text.len() as u32).to_le_bytes(), text.as_bytes(), body].concat()
}

fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[track_caller]
fn assert_refused(bytes: &[u8], simulation: &mut Simulation, cause: &str) {
    let outcome = read(bytes, simulation);
    assert!(matches!(&outcome, Err(Error::Input(text)) if text.contains(cause)), "{outcome:?}");
}

#[test]
fn a_flipped_bit_or_a_short_file_is_noticed() {
    let simulation = &mut simulation();
    for at in (0..20).chain((20..FIXTURE.len()).step_by(97)).chain([FIXTURE.len() - 1]) {
        let mut bytes = FIXTURE.to_vec();
        bytes[at] ^= 1 << (at % 8);
        assert_refused(&bytes, simulation, "damaged");
        assert_refused(&FIXTURE[..at], simulation, "damaged");
    }
    read(FIXTURE, simulation).unwrap();
}

#[test]
fn a_right_checksum_does_not_excuse_wrong_contents() {
    let (simulation, (header, body)) = (&mut simulation(), header_and_body());
    for (at, bytes, cause) in [(8, [2, 0, 0, 0], "newer release"), (12, [255; 4], "ends too soon")] {
        let mut file = framed(&header, body);
        file[at..at + 4].copy_from_slice(&bytes);
        assert_refused(&sealed(file), simulation, cause);
    }
    for (pointer, value, cause) in [
        ("/value_bytes", json!(0), "impossible"),
        ("/solver/clock/wanted", json!(-1), "impossible"),
        ("/cells/0", json!(4_000_000_000_u64), "not those of its case"),
        ("/parts/0/name", json!("other"), "not those of its case"),
        ("/case", json!("[["), "not TOML"),
        ("/run/schedule/tracks/0/interval", json!({"steps": 0}), "damaged"),
    ] {
        let mut header = header.clone();
        *header.pointer_mut(pointer).unwrap() = value;
        assert_refused(&sealed(framed(&header, body)), simulation, cause);
    }
    assert_refused(&sealed(framed(&header, &body[..body.len() - 1])), simulation, "ends too soon");
    assert_refused(&sealed(framed(&header, &[body, &[0]].concat())), simulation, "longer");
}

/// Changes one value somewhere in the tree.
fn mutate_value(value: &mut Value, random: &mut fastrand::Rng) {
    let mut children: Vec<&mut Value> = match value {
        Value::Array(items) => items.iter_mut().collect(),
        Value::Object(entries) => entries.values_mut().collect(),
        _ => Vec::new(),
    };
    if !children.is_empty() && random.u8(..12) > 0 {
        return mutate_value(children.swap_remove(random.usize(..children.len())), random);
    }
    match value {
        Value::String(text) if random.bool() => {
            let mut bytes = text.clone().into_bytes();
            mutate_bytes(&mut bytes, random);
            *text = String::from_utf8_lossy(&bytes).into_owned();
        }
        Value::Array(items) if !items.is_empty() => {
            let item = items.swap_remove(random.usize(..items.len()));
            items.extend(vec![item; random.usize(..3)]);
        }
        _ => {
            let odd = json!([0, 1, -1, 8, 0.5, 1e308, 5e-324, u64::MAX, u32::MAX, null, true, "", [], {"time": 0}, {"time": 5e-324}, {"time": 1e308}, {"steps": u64::MAX}]);
            *value = random.choice(odd.as_array().unwrap()).unwrap().clone();
        }
    }
}

fn mutate_bytes(bytes: &mut Vec<u8>, random: &mut fastrand::Rng) {
    let start = random.usize(..=bytes.len());
    let span = start..bytes.len().min(start + random.usize(1..9));
    match random.u8(..6) {
        0 => bytes.truncate(start),
        1 => drop(bytes.drain(span)),
        2 => drop(bytes.splice(start..start, bytes[span].to_vec())),
        3 => bytes[span].fill(255),
        4 => bytes[span].fill(0),
        _ => random.fill(&mut bytes[span]),
    }
}

/// Gives how many files were accepted, and how many tried. Each has a right checksum, or none would get past it.
fn fuzz(seeds: impl Iterator<Item = u64>) -> (usize, usize) {
    let (mut simulation, (header, body)) = (simulation(), header_and_body());
    seeds.fold((0, 0), |(accepted, tried), seed| {
        if seed % 256 == 255 {
            // Its warnings pile up.
            simulation = self::simulation();
        }
        let (mut random, mut header) = (fastrand::Rng::with_seed(seed), header.clone());
        (0..random.usize(..3)).for_each(|_| mutate_value(&mut header, &mut random));
        let mut bytes = framed(&header, body);
        (0..random.usize(..3)).for_each(|_| mutate_bytes(&mut bytes, &mut random));
        let attempt = std::panic::AssertUnwindSafe(|| read(&sealed(bytes), &mut simulation));
        let outcome = std::panic::catch_unwind(attempt).unwrap_or_else(|_| panic!("with seed {seed}"));
        (accepted + usize::from(outcome.is_ok()), tried + 1)
    })
}

#[test]
fn mutated_files_are_read_or_refused() {
    let (accepted, tried) = fuzz(0..500);
    assert!(0 < accepted && accepted < tried, "{accepted} of {tried}");
}

#[test]
#[ignore = "takes three minutes"]
fn mutated_files_are_read_or_refused_at_length() {
    let started = Instant::now();
    let (accepted, tried) = fuzz((0..).take_while(|_| started.elapsed().as_secs() < 180));
    println!("{accepted} of {tried} files were accepted");
    assert!(0 < accepted && accepted < tried);
}
