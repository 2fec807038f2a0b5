//! What tests need of the backends: a GPU or a plain word that there is none, and a backend that compares the two.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::io::Write;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use super::cpu::Cpu;
use super::gpu::Gpu;
use super::registers::{self, Registers};
use super::signature::{Argument, Call};
use super::{Backend, Device, Field, Precision, adapters, kernels};
use crate::Result;
use crate::case::FreeEnergy;

/// Whether GPU tests can run. With `CI=true` they must.
pub(crate) fn has_gpu() -> bool {
    let found = !adapters().is_empty();
    assert!(found || std::env::var("CI").as_deref() != Ok("true"), "no GPU adapter, and CI=true requires one");
    if !found {
        // Past the test harness, which would swallow `eprintln!`.
        let test = std::thread::current().name().unwrap_or("a GPU test").to_owned();
        writeln!(std::io::stderr(), "SKIPPED {test}: no GPU adapter (mesa-vulkan-drivers gives a software one)")
            .unwrap();
    }
    found
}

pub(crate) type Doom = Box<dyn Fn() -> bool + Send>;

thread_local! {
    /// The next GPU that this thread opens is destroyed as soon as this holds.
    pub(crate) static DOOM: Cell<Option<Doom>> = const { Cell::new(None) };
}

/// How often each kernel has been compared, by its name, dimensions and switches.
pub(crate) type Compared = Arc<Mutex<BTreeMap<(&'static str, usize, Vec<bool>), usize>>>;

/// Runs on the CPU. The first calls of each kernel are also run on random input on both backends, and must agree.
pub(crate) fn comparing_device(compared: &Compared) -> Device {
    let (cpu, gpu) = (Cpu::new(Precision::F32), Gpu::open(None, true).unwrap().unwrap());
    let pair = Pair { cpu, gpu, compared: compared.clone(), random: fastrand::Rng::with_seed(7) };
    Device::new("both", "both".into(), Precision::F32, Box::new(pair))
}

/// The kernels that have not been compared in this many dimensions.
pub(crate) fn not_compared(compared: &Compared, dim: usize) -> Vec<&'static str> {
    let compared = compared.lock().unwrap();
    let names = kernels::all().into_iter().map(|signature| signature.name);
    names.filter(|&name| !compared.keys().any(|key| (key.0, key.1) == (name, dim))).collect()
}

struct Pair {
    cpu: Cpu,
    gpu: Gpu,
    compared: Compared,
    random: fastrand::Rng,
}

impl Pair {
    /// A random stand-in for one entry of an argument. Geometry stays, and coefficients keep their zeros and signs.
    fn scramble(&mut self, argument: &str, value: f64) -> f64 {
        match argument {
            "weights" | "points" | "running" | "open" | "band" | "tiles" => value,
            "eigenvalues" => value,
            "density" | "viscosity" | "memory" => 0.5 + self.random.f64(),
            "conductance" | "inverse" | "coarse_inverse" | "fine" => value * (0.5 + self.random.f64()),
            "change" => 0.2 * self.random.f64() - 0.1,
            _ => 2.1 * self.random.f64() - 1.05,
        }
    }

    fn compare(&mut self, call: &Call) {
        let name = call.signature.name;
        let named = || call.signature.arguments.iter().map(|argument| argument.0).zip(call.arguments);
        let fields = named().filter_map(|(name, argument)| match *argument {
            // Working memory, which a twin need not use as its shader does.
            _ if name == "scratch" => None,
            Argument::Read(field) | Argument::Write(field) => Some((name, field)),
            _ => None,
        });
        let fields: Vec<_> = fields.chain(call.launch.tiles.map(|tiles| ("tiles", tiles))).collect();
        let saved: Vec<_> = fields.iter().map(|&(_, field)| self.cpu.read(field, 0..field.len).unwrap()).collect();
        let saved_registers = self.cpu.registers().unwrap();

        for (&(argument, field), values) in fields.iter().zip(&saved) {
            // Rays through noise graze surfaces everywhere, and rounding then decides what they hit.
            let is_kept = name == "picture/march" && argument != "colours";
            let mut values: Vec<f64> =
                values.iter().map(|&value| if is_kept { value } else { self.scramble(argument, value) }).collect();
            // A nearness follows C. These put some cells beside an interface, and some far from it.
            if argument == "phase" && (name.starts_with("thin/") || name.starts_with("open/")) {
                values.iter_mut().skip(call.launch.grid.len).for_each(|value| *value = 24.0 - 16.0 * value.powi(4));
            }
            self.cpu.write(field, 0, &values);
            self.gpu.write(field, 0, &values);
        }
        let mut registers: Registers = std::array::from_fn(|_| 1.0 + f64::from(self.random.f32()));
        registers[registers::TARGET] = 0.5;
        for backend in [&mut self.cpu as &mut dyn Backend, &mut self.gpu] {
            backend.set_registers(&registers);
            backend.dispatch(call);
        }
        for &(argument, field) in &fields {
            let [cpu, gpu] =
                [self.cpu.read(field, 0..field.len), self.gpu.read(field, 0..field.len)].map(Result::unwrap);
            let typical = cpu.iter().map(|value| value.abs()).sum::<f64>() / cpu.len() as f64;
            for (i, (cpu, gpu)) in cpu.into_iter().zip(gpu).enumerate() {
                assert!(
                    (cpu - gpu).abs() <= 2e-4 * (cpu.abs() + typical),
                    "{name}: {argument}[{i}] is {cpu} and {gpu}"
                );
            }
        }
        for (n, (cpu, gpu)) in self.cpu.registers().unwrap().into_iter().zip(self.gpu.registers().unwrap()).enumerate()
        {
            assert!((cpu - gpu).abs() <= 2e-4 * (cpu.abs() + 1.0), "{name}: register {n} is {cpu} and {gpu}");
        }

        fields.iter().zip(&saved).for_each(|(&(_, field), values)| self.cpu.write(field, 0, values));
        self.cpu.set_registers(&saved_registers);
    }
}

impl Backend for Pair {
    fn allocate(&mut self, len: usize) -> Result<usize> {
        self.gpu.allocate(len).and(self.cpu.allocate(len))
    }

    fn allocate_table(&mut self, entries: &[u32]) -> Result<usize> {
        self.gpu.allocate_table(entries).and(self.cpu.allocate_table(entries))
    }

    fn write(&mut self, field: Field, start: usize, values: &[f64]) {
        self.cpu.write(field, start, values);
    }

    fn read(&mut self, field: Field, range: Range<usize>) -> Result<Vec<f64>> {
        self.cpu.read(field, range)
    }

    fn pack(&mut self, field: Field, runs: &[Range<usize>], bytes: &mut Vec<u8>) -> Result<()> {
        self.cpu.pack(field, runs, bytes)
    }

    fn unpack(&mut self, field: Field, runs: &[Range<usize>], bytes: &[u8]) {
        self.cpu.unpack(field, runs, bytes);
    }

    fn dispatch(&mut self, call: &Call) {
        let switches = call.arguments.iter().filter_map(|argument| match argument {
            Argument::Count(count) => Some(*count > 0),
            _ => None,
        });
        let key = (
            call.signature.name,
            call.launch.grid.dim,
            switches.chain([call.launch.energy == FreeEnergy::Quartic]).collect(),
        );
        let calls = *self.compared.lock().unwrap().entry(key).and_modify(|calls| *calls += 1).or_insert(1);
        if calls <= 4 || calls.is_power_of_two() {
            self.compare(call);
        }
        self.cpu.dispatch(call);
    }

    fn registers(&mut self) -> Result<Registers> {
        self.cpu.registers()
    }

    fn set_registers(&mut self, registers: &Registers) {
        self.cpu.set_registers(registers);
    }

    fn is_synchronous(&self) -> bool {
        true
    }
}
