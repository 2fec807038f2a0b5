//! Bytes from a file or from a part of one, unpacked as they are read, so that what is skipped takes no memory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;
use std::rc::Rc;

use flate2::bufread::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};

use super::unreadable;

/// The bytes that tell a format, and the most that a header may have.
const HEAD: u64 = 1 << 16;

/// The most bytes that are unpacked to a temporary file: 2000³ voxels of eight bytes.
const MOST_SPOOLED: u64 = 1 << 36;

/// Where some bytes are. They can be read any number of times.
#[derive(Clone)]
pub(super) struct Origin {
    /// A temporary file lasts as long as this does.
    file: Rc<dyn AsRef<Path>>,
    steps: Vec<Step>,
    wrappings: usize,
}

#[derive(Clone, Copy)]
enum Step {
    Skip(u64),
    Take(u64),
    Unpack(Packing),
    /// The length and the CRC-32 that an archive states.
    Check(u64, u32),
}

#[derive(Clone, Copy)]
pub(super) enum Packing {
    Gzip,
    Zlib,
    Deflate,
    /// Avizo's `HxByteRLE`.
    Runs,
    /// Text in UTF-16, of which only ASCII matters.
    Wide {
        big_endian: bool,
    },
}

/// A file in a folder or an archive.
pub(super) struct Member {
    pub name: String,
    pub origin: Origin,
}

/// Where a header's data file is looked for.
#[derive(Clone, Copy)]
pub(super) enum Beside<'a> {
    Folder(&'a Path),
    Archive(&'a [Member]),
}

/// An open [`Origin`].
pub(super) struct Source {
    reader: Reader,
    /// No more bytes than this are left, whatever a header claims.
    pub most: u64,
    /// Whether just so many are.
    pub is_exact: bool,
}

enum Reader {
    File(BufReader<File>),
    Stream(BufReader<Box<dyn Read>>),
}

impl Origin {
    pub fn new(path: &Path) -> Self {
        Self { file: Rc::new(path.to_owned()), steps: Vec::new(), wrappings: 0 }
    }

    pub fn after(&self, bytes: u64) -> Self {
        self.then(Step::Skip(bytes))
    }

    pub fn first(&self, bytes: u64) -> Self {
        self.then(Step::Take(bytes))
    }

    pub fn unpacked(&self, packing: Packing) -> Self {
        Self {
            wrappings: self.wrappings + usize::from(matches!(packing, Packing::Gzip)),
            ..self.then(Step::Unpack(packing))
        }
    }

    /// As a member of an archive, which states its length and its checksum.
    pub fn checked(&self, length: u64, sum: u32) -> Self {
        Self { wrappings: self.wrappings + 1, ..self.then(Step::Check(length, sum)) }
    }

    /// The number of gzip and zip files that it lies in.
    pub fn wrappings(&self) -> usize {
        self.wrappings
    }

    fn then(&self, step: Step) -> Self {
        Self { steps: [&self.steps[..], &[step]].concat(), ..self.clone() }
    }

    pub fn open(&self) -> Result<Source, String> {
        let file = File::open((*self.file).as_ref()).map_err(unreadable)?;
        let most = file.metadata().map_err(unreadable)?.len();
        let mut source = Source { reader: Reader::File(BufReader::new(file)), most, is_exact: true };
        for &step in &self.steps {
            match step {
                Step::Skip(bytes) => source.skip(bytes)?,
                Step::Take(bytes) | Step::Check(bytes, _) if bytes > source.most => {
                    return Err(format!("is cut short: it declares {bytes} bytes, which it cannot hold"));
                }
                Step::Take(bytes) => source.most = bytes,
                Step::Unpack(packing) => source = source.unpacked(packing),
                Step::Check(length, sum) => {
                    let checked = Checked { source, left: length, hasher: crc32fast::Hasher::new(), sum };
                    source = Source { is_exact: true, ..Source::stream(Box::new(checked), length) };
                }
            }
        }
        Ok(source)
    }

    /// The first bytes.
    pub fn head(&self) -> Result<Vec<u8>, String> {
        let mut head = Vec::new();
        self.open()?.take(HEAD).read_to_end(&mut head).map_err(damaged)?;
        Ok(head)
    }

    /// The number of bytes, which may take unpacking them all.
    pub fn length(&self) -> Result<u64, String> {
        let source = self.open()?;
        if source.is_exact { Ok(source.most) } else { source.finish() }
    }

    /// The same bytes as a file of their own, which is a temporary one if they are packed.
    pub fn spooled(&self) -> Result<Self, String> {
        if self.steps.is_empty() {
            return Ok(self.clone());
        }
        let fail = |cause| format!("cannot be unpacked to {}: {cause}", std::env::temp_dir().display());
        let mut file = tempfile::NamedTempFile::new().map_err(fail)?;
        if io::copy(&mut self.open()?.take(MOST_SPOOLED), &mut file).map_err(fail)? == MOST_SPOOLED {
            return Err("unpacks to over 64 GB; unpack it first".into());
        }
        Ok(Self { file: Rc::new(file.into_temp_path()), steps: Vec::new(), wrappings: self.wrappings })
    }

    /// For a decoder that jumps about.
    pub fn seekable(&self) -> Result<BufReader<File>, String> {
        File::open((*self.spooled()?.file).as_ref()).map(BufReader::new).map_err(unreadable)
    }
}

impl Beside<'_> {
    /// Data files are often moved with their header, or packed afterwards.
    pub fn find(self, name: &str) -> Result<Origin, String> {
        let last = |name: &str| name.rsplit(['/', '\\']).next().unwrap_or(name).to_owned();
        let named = |name: String| match self {
            Self::Folder(folder) => {
                Some(folder.join(name)).filter(|path| path.is_file()).map(|path| Origin::new(&path))
            }
            Self::Archive(all) => all.iter().find(|it| last(&it.name) == name).map(|it| it.origin.clone()),
        };
        let found = [name.into(), last(name), last(name) + ".gz"].into_iter().find_map(named);
        found.ok_or_else(|| format!("keeps its data in {name:?}, which is not beside it"))
    }
}

impl Source {
    fn stream(reader: Box<dyn Read>, most: u64) -> Self {
        Self { reader: Reader::Stream(BufReader::with_capacity(HEAD as usize, reader)), most, is_exact: false }
    }

    fn unpacked(self, packing: Packing) -> Self {
        let packed = self.most;
        // Deflate packs at most 1,032 bytes into one.
        let (reader, ratio): (Box<dyn Read>, u64) = match packing {
            Packing::Gzip => (Box::new(MultiGzDecoder::new(self)), 1032),
            Packing::Zlib => (Box::new(ZlibDecoder::new(self)), 1032),
            Packing::Deflate => (Box::new(DeflateDecoder::new(self)), 1032),
            Packing::Runs => (Box::new(Runs { source: self, left: 0, repeated: None }), 64),
            Packing::Wide { big_endian } => (Box::new(Wide { source: self, big_endian }), 1),
        };
        Self::stream(reader, packed.saturating_mul(ratio))
    }

    pub fn skip(&mut self, mut bytes: u64) -> Result<(), String> {
        if bytes > self.most {
            return Err(damaged(ErrorKind::UnexpectedEof.into()));
        }
        if let Reader::File(file) = &mut self.reader {
            self.most -= bytes;
            return file.seek_relative(bytes as i64).map_err(unreadable);
        }
        while bytes > 0 {
            let count = bytes.min(self.fill_buf().map_err(damaged)?.len() as u64);
            if count == 0 {
                return Err(damaged(ErrorKind::UnexpectedEof.into()));
            }
            self.consume(count as usize);
            bytes -= count;
        }
        Ok(())
    }

    /// The number of bytes that are left. Packed ones are read to their end, since the checksum is there.
    pub fn finish(mut self) -> Result<u64, String> {
        match self.reader {
            Reader::File(_) => Ok(self.most),
            Reader::Stream(_) => io::copy(&mut self, &mut io::sink()).map_err(damaged),
        }
    }

    /// The lines of a header up to the first that `is_last`, trimmed, and the bytes that they take.
    pub fn header(&mut self, is_last: impl Fn(&str) -> bool) -> Result<(Vec<String>, u64), String> {
        // Avizo lists every material and step of its history.
        let (mut lines, mut length, most) = (Vec::<String>::new(), 0, 64 * HEAD);
        while !lines.last().is_some_and(|line| is_last(line)) {
            let mut line = Vec::new();
            match self.take(most - length).read_until(b'\n', &mut line).map_err(damaged)? {
                0 => break,
                count => length += count as u64,
            }
            let text =
                String::from_utf8(line).unwrap_or_else(|it| it.as_bytes().iter().map(|&b| char::from(b)).collect());
            lines.push(text.trim_start_matches('\u{feff}').trim().into());
        }
        Ok((lines, length))
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let bytes = match &mut self.reader {
            _ if self.most == 0 => &[],
            Reader::File(file) => file.fill_buf()?,
            Reader::Stream(stream) => stream.fill_buf()?,
        };
        Ok(&bytes[..self.most.min(bytes.len() as u64) as usize])
    }

    fn consume(&mut self, count: usize) {
        self.most -= count as u64;
        match &mut self.reader {
            Reader::File(file) => file.consume(count),
            Reader::Stream(stream) => stream.consume(count),
        }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

/// The length of a file that a decoder is about to read.
pub(super) fn length(file: &BufReader<File>) -> Result<u64, String> {
    file.get_ref().metadata().map(|found| found.len()).map_err(unreadable)
}

pub(super) fn damaged(cause: io::Error) -> String {
    match cause.kind() {
        ErrorKind::UnexpectedEof => "is cut short: it ends before its data does".into(),
        ErrorKind::InvalidData | ErrorKind::InvalidInput => format!("is damaged: {cause}"),
        _ => unreadable(cause),
    }
}

struct Checked {
    source: Source,
    left: u64,
    hasher: crc32fast::Hasher,
    sum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = (&mut self.source).take(self.left).read(buffer)?;
        self.hasher.update(&buffer[..count]);
        self.left -= count as u64;
        match self.left {
            0 if self.hasher.clone().finalize() != self.sum => {
                Err(io::Error::new(ErrorKind::InvalidData, "its checksum does not match"))
            }
            1.. if count == 0 => Err(ErrorKind::UnexpectedEof.into()),
            _ => Ok(count),
        }
    }
}

/// A byte under 128 repeats the next so many times. From 128 on, it counts the bytes that follow as they are.
struct Runs {
    source: Source,
    left: usize,
    repeated: Option<u8>,
}

impl Read for Runs {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 {
            let mut next = || (&mut self.source).bytes().next().transpose();
            let Some(code @ 1..) = next()? else { return Ok(0) };
            self.repeated = if code < 128 { next()? } else { None };
            self.left = usize::from(code & 127);
        }
        let room = buffer.len().min(self.left);
        let count = match self.repeated {
            Some(byte) => io::repeat(byte).read(&mut buffer[..room])?,
            None => self.source.read(&mut buffer[..room])?,
        };
        self.left -= count;
        Ok(count)
    }
}

struct Wide {
    source: Source,
    big_endian: bool,
}

impl Read for Wide {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for (count, byte) in buffer.iter_mut().enumerate() {
            if self.source.fill_buf()?.is_empty() {
                return Ok(count);
            }
            let mut pair = [0; 2];
            self.source.read_exact(&mut pair)?;
            let unit = if self.big_endian { u16::from_be_bytes(pair) } else { u16::from_le_bytes(pair) };
            *byte = u8::try_from(unit).unwrap_or(b'?');
        }
        Ok(buffer.len())
    }
}
