//! A backend that runs on the CPU, and holds the first calls of each kernel's shader against its twin on random input.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::call::Call;
use super::cpu::{Cpu, UNSOLVED};
use super::gpu::{Context, Gpu};
use super::registers::{self, Registers};
use super::signature::Argument;
use super::{Backend, Device, Field, Precision};
use crate::case::FreeEnergy;
use crate::{Error, Result};

/// Of a value, together with the typical one in its field.
const TOLERANCE: f64 = 2e-4;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rigour {
    /// Each form of a kernel is compared once. Another compiler may round one value across a threshold, so a
    /// mismatch counts only if it comes back on other input.
    Quick,
    /// On more calls, and any mismatch counts.
    #[cfg(test)]
    Thorough,
}

#[derive(Default)]
struct Findings {
    /// How often each kernel was called, by its name, dimensions and switches.
    calls: BTreeMap<(&'static str, usize, Vec<bool>), usize>,
    mismatches: BTreeMap<&'static str, String>,
    error: Option<Error>,
}

/// Gathers what its devices find.
#[derive(Clone)]
pub(crate) struct Comparison {
    context: Arc<Context>,
    rigour: Rigour,
    findings: Arc<Mutex<Findings>>,
}

impl Comparison {
    pub fn new(context: &Arc<Context>, rigour: Rigour) -> Self {
        Self { context: context.clone(), rigour, findings: Arc::default() }
    }

    pub fn device(&self) -> Device {
        let (cpu, gpu) = (Cpu::new(Precision::F32), Gpu::new(&self.context));
        let pair = Pair { cpu, gpu, comparison: self.clone(), random: fastrand::Rng::with_seed(7) };
        Device::new("both", "both".into(), Precision::F32, Box::new(pair))
    }

    /// The kernels that were compared.
    pub fn kernels(&self) -> Vec<&'static str> {
        let mut names: Vec<_> = self.findings().calls.keys().map(|key| key.0).collect();
        names.dedup();
        names
    }

    /// Each kernel that differs from its twin, with an example. An error means that the GPU failed.
    pub fn mismatches(&self) -> Result<Vec<(&'static str, String)>> {
        let findings = self.findings();
        findings.error.clone().map_or_else(|| Ok(findings.mismatches.clone().into_iter().collect()), Err)
    }

    fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Pair {
    cpu: Cpu,
    gpu: Gpu,
    comparison: Comparison,
    random: fastrand::Rng,
}

impl Pair {
    /// A random stand-in for one entry of an argument. Geometry stays, and coefficients keep their zeros and signs.
    fn scramble(&mut self, argument: &str, value: f64) -> f64 {
        match argument {
            "weights" | "points" | "running" | "open" | "band" | "tiles" | "eigenvalues" => value,
            "viscosity" | "memory" => 0.5 + self.random.f64(),
            "conductance" | "inverse" | "coarse_inverse" | "fine" => value * (0.5 + self.random.f64()),
            // Some of its cells are outside the band.
            "predicted" => [2.0, -2.0].get(self.random.usize(..8)).copied().unwrap_or(2.1 * self.random.f64() - 1.05),
            "plain" => f64::from(self.random.bool()) * (0.5 + self.random.f64()),
            "source" if value > 0.5 * UNSOLVED => value,
            "change" => 0.2 * self.random.f64() - 0.1,
            _ => 2.1 * self.random.f64() - 1.05,
        }
    }

    /// Gives the first difference. The CPU's fields and registers are left as they were.
    fn compare(&mut self, call: &Call) -> Result<Option<String>> {
        let named = call.signature.arguments.iter().map(|argument| argument.0).zip(call.arguments);
        let fields = named.filter_map(|(name, argument)| match *argument {
            // Working memory, which a twin need not use as its shader does.
            _ if name == "scratch" => None,
            Argument::Read(field) | Argument::Write(field) => Some((name, field)),
            _ => None,
        });
        let fields: Vec<_> = fields.chain(call.launch.tiles.map(|tiles| ("tiles", tiles))).collect();
        let saved = fields.iter().map(|&(_, field)| self.cpu.read(field, 0..field.len)).collect::<Result<Vec<_>>>()?;
        let saved_registers = self.cpu.registers()?;

        for (&(argument, field), values) in fields.iter().zip(&saved) {
            let values = self.random_input(call, argument, values);
            self.cpu.write(field, 0, &values);
            self.gpu.write(field, 0, &values);
        }
        let mut registers: Registers = std::array::from_fn(|_| 1.0 + f64::from(self.random.f32()));
        (registers[registers::TARGET], registers[registers::HALTED]) = (0.5, 0.0);
        for backend in [&mut self.cpu as &mut dyn Backend, &mut self.gpu] {
            backend.set_registers(&registers);
            backend.dispatch(call);
        }
        let difference = self.difference(&fields);

        fields.iter().zip(&saved).for_each(|(&(_, field), values)| self.cpu.write(field, 0, values));
        self.cpu.set_registers(&saved_registers);
        difference
    }

    fn random_input(&mut self, call: &Call, argument: &str, values: &[f64]) -> Vec<f64> {
        let name = call.signature.name;
        // Rays through noise graze surfaces everywhere, and rounding then decides what they hit.
        if name == "picture/march" && argument != "colours" {
            return values.to_vec();
        }
        let mut values: Vec<f64> = values.iter().map(|&value| self.scramble(argument, value)).collect();
        // A nearness follows C. These put some cells beside an interface, and some far from it.
        if argument == "phase" && (name.starts_with("thin/") || name.starts_with("open/")) {
            let len = call.launch.grid.len;
            values.iter_mut().skip(len).take(len).for_each(|value| *value = 24.0 - 16.0 * value.powi(4));
        }
        match (name, argument) {
            // The twin takes two tiles at once there, and trusts their marks to agree with the conductance.
            ("linear/restrict", "plain") => values = vec![values[0]; values.len()],
            // So that some tiles are plain.
            ("linear/diagonal", "conductance") => {
                values.iter_mut().filter(|_| self.random.u8(..) > 2).for_each(|it| *it = 2.0)
            }
            ("open/valve", "source") => values.iter_mut().filter(|it| **it > 0.8).for_each(|it| *it = UNSOLVED),
            _ => {}
        }
        values
    }

    fn difference(&mut self, fields: &[(&str, Field)]) -> Result<Option<String>> {
        let first = |name: &str, cpu: &[f64], gpu: &[f64], typical: f64| {
            let agrees = |i: &usize| (cpu[*i] - gpu[*i]).abs() <= TOLERANCE * (cpu[*i].abs() + typical);
            let i = (0..cpu.len()).find(|i| !agrees(i))?;
            Some(format!("{name}[{i}] is {} on the CPU, and {} on the GPU", cpu[i] as f32, gpu[i] as f32))
        };
        for &(name, field) in fields {
            let (cpu, gpu) = (self.cpu.read(field, 0..field.len)?, self.gpu.read(field, 0..field.len)?);
            let typical = cpu.iter().map(|value| value.abs()).filter(|&size| size < 0.5 * UNSOLVED).sum::<f64>()
                / cpu.len() as f64;
            if let Some(difference) = first(name, &cpu, &gpu, typical) {
                return Ok(Some(difference));
            }
        }
        Ok(first("register", &self.cpu.registers()?, &self.gpu.registers()?, 1.0))
    }

    /// Counts the call, and says how many mismatches in a row would prove a fault. 0 passes it over.
    fn tries_for(&self, call: &Call) -> usize {
        let switches = call.arguments.iter().filter_map(|argument| match argument {
            Argument::Count(count) => Some(*count > 0),
            _ => None,
        });
        // A buffer that goes unused has one entry, as the scratch field of a transform does unless its lines are long.
        let is_empty = call.arguments.iter().filter_map(Argument::field).map(|field| field.len == 1);
        let switches =
            switches.chain(is_empty).chain([call.launch.energy == FreeEnergy::Quartic, call.launch.halo > 0]).collect();
        let mut findings = self.comparison.findings();
        let calls = findings.calls.entry((call.signature.name, call.launch.grid.dim, switches)).or_insert(0);
        *calls += 1;
        match self.comparison.rigour {
            Rigour::Quick => 3 * usize::from(*calls == 1),
            #[cfg(test)]
            Rigour::Thorough => usize::from(*calls <= 4 || calls.is_power_of_two()),
        }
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
        let mut outcome = Ok(None);
        for _ in 0..self.tries_for(call) {
            outcome = self.compare(call);
            if !matches!(outcome, Ok(Some(_))) {
                break;
            }
        }
        match outcome {
            Ok(None) => {}
            Ok(Some(mismatch)) => drop(self.comparison.findings().mismatches.insert(call.signature.name, mismatch)),
            Err(error) => _ = self.comparison.findings().error.get_or_insert(error),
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
