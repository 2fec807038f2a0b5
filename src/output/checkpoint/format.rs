//! The bytes of a checkpoint, as `docs/checkpoints.md` describes them. They pass a few layers at a time.

use std::collections::HashMap;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::case::{Changes, Domain};
use crate::simulation::{HostState, Part, Place, Quantity, SAVED_HALO, Simulation};
use crate::{Error, Result};

const MAGIC: &[u8; 8] = b"MENISCUS";
const VERSION: u32 = 1;
/// The magic, the version and the header's length.
const LEAD_BYTES: u64 = 16;
const CHECKSUM_BYTES: u64 = 4;
/// As many layers as hold this many values pass at once, and at least one.
const VALUES_AT_ONCE: usize = 1 << 16;
/// A list's key is this times the cell's number in its layer, plus the component.
const COMPONENTS: usize = 4;

/// `R` is what the run keeps of itself.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Header<R> {
    pub program: String,
    pub case: String,
    pub cells: Vec<usize>,
    pub value_bytes: usize,
    pub parts: Vec<Part>,
    pub solver: HostState,
    pub run: R,
}

/// The grid as a stack of layers along its last axis.
struct Stack {
    axis: usize,
    count: usize,
    /// With the halo.
    row_len: usize,
    layer_len: usize,
}

impl Stack {
    fn new(domain: &Domain) -> Self {
        let (axis, padded) = (domain.dim - 1, domain.cells.map(|cells| cells + SAVED_HALO[0] + SAVED_HALO[1]));
        Self { axis, count: domain.cells[axis], row_len: padded[0], layer_len: padded[..axis].iter().product() }
    }

    fn pieces(&self) -> impl Iterator<Item = Range<isize>> + use<> {
        let (size, end) = ((VALUES_AT_ONCE / self.layer_len).max(1), (self.count + SAVED_HALO[1]) as isize);
        (-(SAVED_HALO[0] as isize)..end).step_by(size).map(move |first| first..end.min(first + size as isize))
    }

    fn key(&self, (component, at): Place) -> u32 {
        let [x, y] = [0, 1].map(|a| if a < self.axis { (at[a] + SAVED_HALO[0] as isize) as usize } else { 0 });
        (COMPONENTS * (x + self.row_len * y) + component) as u32
    }

    fn place(&self, key: u32, layer: isize) -> Place {
        let cell = key as usize / COMPONENTS;
        let [x, y] = [cell % self.row_len, cell / self.row_len].map(|n| n as isize - SAVED_HALO[0] as isize);
        (key as usize % COMPONENTS, if self.axis == 1 { [x, layer, 0] } else { [x, y, layer] })
    }

    /// Each cell's fluid fraction, in 255ths.
    fn fractions(&self, simulation: &mut Simulation, layer: usize) -> Result<Vec<u8>> {
        let fractions = simulation.slice(Quantity::FluidFraction, self.axis, layer)?;
        Ok(fractions.into_iter().map(|fraction| (255.0 * fraction + 0.5) as u8).collect())
    }
}

fn encode(values: &[f64], value_bytes: usize) -> Vec<u8> {
    match value_bytes {
        4 => values.iter().flat_map(|&value| (value as f32).to_le_bytes()).collect(),
        _ => values.iter().flat_map(|value| value.to_le_bytes()).collect(),
    }
}

fn decode(bytes: &[u8]) -> f64 {
    match bytes.try_into() {
        Ok(single) => f32::from_le_bytes(single).into(),
        Err(_) => f64::from_le_bytes(bytes.try_into().expect("a value has 4 or 8 bytes")),
    }
}

/// Hands a whole checkpoint to `sink`, in pieces. Before the first step there is no state but the case.
pub(crate) fn write(
    simulation: &mut Simulation,
    run: &impl Serialize,
    mut sink: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let (domain, has_state) = (simulation.case().domain.clone(), simulation.steps() > 0);
    let header = Header {
        program: env!("CARGO_PKG_VERSION").into(),
        case: simulation.case().to_toml(),
        cells: domain.cells[..domain.dim].to_vec(),
        value_bytes: simulation.precision().bytes(),
        parts: if has_state { simulation.parts() } else { Vec::new() },
        solver: simulation.host_state(),
        run,
    };
    let text = serde_json::to_vec(&header).map_err(|cause| Error::Run(format!("cannot save the run: {cause}")))?;
    let mut checksum = crc32fast::Hasher::new();
    let mut put = |bytes: &[u8]| {
        checksum.update(bytes);
        sink(bytes)
    };
    put(&[&MAGIC[..], &VERSION.to_le_bytes(), &(text.len() as u32).to_le_bytes(), &text].concat())?;

    let stack = Stack::new(&domain);
    for layer in (0..stack.count).filter(|_| has_state) {
        put(&stack.fractions(simulation, layer)?)?;
    }
    for (part, layers) in header.parts.iter().flat_map(|part| stack.pieces().map(move |layers| (part, layers))) {
        if !part.is_list {
            put(&encode(&simulation.read_layers(part, layers)?, header.value_bytes))?;
            continue;
        }
        let mut by_layer = vec![Vec::new(); layers.len()];
        for (place, value) in simulation.read_items(part, layers.clone())? {
            by_layer[(place.1[stack.axis] - layers.start) as usize].push((stack.key(place), value));
        }
        for mut items in by_layer {
            items.sort_by_key(|&(key, _)| key);
            let keys = [items.len() as u32].into_iter().chain(items.iter().map(|&(key, _)| key));
            put(&keys.flat_map(u32::to_le_bytes).collect::<Vec<_>>())?;
            put(&encode(&items.iter().map(|&(_, value)| value).collect::<Vec<_>>(), header.value_bytes))?;
        }
    }
    sink(&checksum.finalize().to_le_bytes())
}

pub(crate) trait Source: Read + Seek + Send {}

impl<T: Read + Seek + Send> Source for T {}

/// A checkpoint whose checksum holds.
pub(crate) struct Checkpoint<R> {
    /// As messages call it.
    name: String,
    source: BufReader<Box<dyn Source>>,
    body: Range<u64>,
    pub(super) header: Header<R>,
}

fn damaged(name: &str, cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("{name} is damaged: {cause}"))
}

pub(super) fn unreadable(name: &str, cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::UnexpectedEof => damaged(name, "it ends too soon"),
        _ => Error::Input(format!("cannot read {name}: {cause}")),
    }
}

/// It grows with what is there, so a length that lies costs no memory.
fn bytes(source: &mut impl Read, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count.min(8 * VALUES_AT_ONCE));
    let found = source.take(count as u64).read_to_end(&mut bytes)?;
    if found == count { Ok(bytes) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}

fn word(source: &mut impl Read) -> io::Result<u32> {
    let mut bytes = [0; 4];
    source.read_exact(&mut bytes).map(|()| u32::from_le_bytes(bytes))
}

/// Whether the word after the first `len` bytes is their checksum.
fn is_whole(source: &mut (impl Read + Seek), len: u64) -> io::Result<bool> {
    let mut checksum = crc32fast::Hasher::new();
    source.rewind()?;
    for start in (0..len).step_by(VALUES_AT_ONCE) {
        checksum.update(&bytes(source, (len - start).min(VALUES_AT_ONCE as u64) as usize)?);
    }
    Ok(word(source)? == checksum.finalize())
}

impl<R: DeserializeOwned> Checkpoint<R> {
    pub fn open(name: String, source: impl Source + 'static) -> Result<Self> {
        let fail = |cause| unreadable(&name, cause);
        let mut source = BufReader::new(Box::new(source) as Box<dyn Source>);
        let end = source.seek(SeekFrom::End(0)).map_err(fail)?.saturating_sub(CHECKSUM_BYTES);
        source.rewind().map_err(fail)?;
        if bytes(&mut source, MAGIC.len()).map_err(fail)? != MAGIC {
            return Err(damaged(&name, "it does not start as a checkpoint does"));
        }
        let (version, header_bytes) = (word(&mut source).map_err(fail)?, word(&mut source).map_err(fail)?);
        if !is_whole(&mut source, end).map_err(fail)? {
            return Err(damaged(&name, "its checksum is wrong"));
        }
        if version != VERSION {
            return Err(Error::Input(format!(
                "{name} is of version {version}, and this Meniscus reads version {VERSION}: use a newer release"
            )));
        }
        source.seek(SeekFrom::Start(LEAD_BYTES)).map_err(fail)?;
        let text = bytes(&mut source, header_bytes as usize).map_err(fail)?;
        let header: Header<R> = serde_json::from_slice(&text).map_err(|cause| damaged(&name, cause))?;
        if ![4, 8].contains(&header.value_bytes) || !header.solver.clock.is_possible() {
            return Err(damaged(&name, "its header holds impossible numbers"));
        }
        Ok(Self { body: LEAD_BYTES + u64::from(header_bytes)..end, name, source, header })
    }
}

impl<R> Checkpoint<R> {
    pub fn time(&self) -> f64 {
        self.header.solver.clock.time
    }

    pub fn steps(&self) -> u64 {
        self.header.solver.clock.steps
    }

    pub fn run(&self) -> &R {
        &self.header.run
    }

    /// The case to go on with, or the refusal of one that cannot. It needs no set-up, so it is quick.
    pub fn admit(&self, case: &crate::Case) -> Result<crate::Case> {
        self.changes(case)?;
        let (mut case, host) = (case.clone(), &self.header.solver);
        case.has_old_solids = self.steps() > 0 && !host.has_new_solids;
        if let Some(two_phase) = case.two_phase.as_mut().filter(|it| it.is_thin && (host.is_inherited || !host.is_thin))
        {
            two_phase.inherit(&self.header.case).ok_or_else(|| damaged(&self.name, "its case lacks the interface"))?;
        }
        Ok(case)
    }

    fn changes(&self, case: &crate::Case) -> Result<Changes> {
        let changes = Changes::between(&self.header.case, &case.to_toml());
        let changes = changes.ok_or_else(|| damaged(&self.name, "its case is not TOML"))?;
        changes.refusal().map_or(Ok(changes), |cause| Err(self.refusal(cause)))
    }

    fn refusal(&self, cause: impl std::fmt::Display) -> Error {
        Error::Input(format!(
            "cannot resume from {}: {cause}. Restore that, or start a new run without --resume",
            self.name
        ))
    }

    /// Puts the state into a simulation that has taken no step. After an error it is of no use.
    pub fn load(&mut self, simulation: &mut Simulation) -> Result<()> {
        self.load_as(simulation, false)
    }

    /// The same, at the start of a stage: its changes are meant, and its steady state is still to be found.
    pub fn hand_on(&mut self, simulation: &mut Simulation) -> Result<()> {
        self.load_as(simulation, true)
    }

    fn load_as(&mut self, simulation: &mut Simulation, is_new_stage: bool) -> Result<()> {
        let changes = self.changes(simulation.case())?;
        if self.steps() == 0 {
            return Ok(());
        }
        if !self.header.solver.is_thin && simulation.case().two_phase.as_ref().is_some_and(|it| it.is_thin) {
            // A thin interface has more ghosts. This starts the memory of all, and the saved ones then get their own.
            self.load_parts(simulation)?;
            simulation.restore(&self.header.solver, &[], false)?;
        }
        let written = self.load_parts(simulation)?;
        let note = changes.note();
        simulation.restore(&self.header.solver, &written, is_new_stage || note.is_some())?;
        let when = format!("at t = {}, step {}", crate::output::rounded(self.time()), self.steps());
        if let Some(note) = note.filter(|_| !is_new_stage) {
            simulation.warn(format!("the case changed {when}: {note}"));
        }
        if self.header.value_bytes > simulation.precision().bytes() {
            simulation.warn(format!("the run went from f64 to f32 {when}; --precision f64 would have kept it"));
        }
        Ok(())
    }

    fn load_parts(&mut self, simulation: &mut Simulation) -> Result<Vec<Part>> {
        let (domain, own) = (simulation.case().domain.clone(), simulation.parts());
        let (stack, Header { cells, parts, value_bytes, .. }) = (Stack::new(&domain), &self.header);
        let is_saved = |part: &Part| parts.iter().any(|it| (&it.name, it.is_list) == (&part.name, part.is_list));
        if cells[..] != domain.cells[..domain.dim] || own.iter().any(|part| part.is_needed() && !is_saved(part)) {
            return Err(damaged(&self.name, "its fields are not those of its case"));
        }
        let fail = |cause| unreadable(&self.name, cause);
        self.source.seek(SeekFrom::Start(self.body.start)).map_err(fail)?;
        let mut source = (&mut self.source).take(self.body.end.saturating_sub(self.body.start));

        for layer in 0..stack.count {
            let now = stack.fractions(simulation, layer)?;
            let before = bytes(&mut source, now.len()).map_err(fail)?;
            // Another machine may round a fraction the other way.
            if let Some(n) = now.iter().zip(before).position(|(now, before)| now.abs_diff(before) > 1) {
                let mut cell = [n % domain.cells[0], n / domain.cells[0], 0];
                cell[stack.axis] = layer;
                let place = crate::output::place_label(&domain, cell);
                return Err(self.refusal(format_args!("the geometry has changed, at {place}")));
            }
        }
        for (saved, layers) in parts.iter().flat_map(|part| stack.pieces().map(move |layers| (part, layers))) {
            let part = own.iter().find(|it| (&it.name, it.is_list) == (&saved.name, saved.is_list));
            let values = |source: &mut io::Take<_>, count: usize| {
                let bytes = bytes(source, count * value_bytes).map_err(fail)?;
                let values = bytes.chunks_exact(*value_bytes).map(decode);
                Ok(values.map(|value| part.map_or(value, |part| part.converted(value, saved))).collect::<Vec<_>>())
            };
            if !saved.is_list {
                let values = values(&mut source, layers.len() * stack.layer_len)?;
                part.map_or(Ok(()), |part| simulation.write_layers(part, layers, &values))?;
                continue;
            }
            let mut items = HashMap::new();
            for layer in layers.clone() {
                let count = word(&mut source).map_err(fail)? as usize;
                let keys = bytes(&mut source, 4 * count).map_err(fail)?;
                let places = keys.as_chunks().0.iter().map(|&key| stack.place(u32::from_le_bytes(key), layer));
                items.extend(places.zip(values(&mut source, count)?));
            }
            part.map_or(Ok(()), |part| simulation.write_items(part, layers, &items))?;
        }
        if source.limit() > 0 {
            return Err(damaged(&self.name, "it is longer than its fields"));
        }
        Ok(own.into_iter().filter(is_saved).collect())
    }
}
