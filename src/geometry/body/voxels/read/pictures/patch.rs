//! Shows the TIFF decoder another value for one tag, to get round what it cannot read.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use tiff::TiffResult;
use tiff::decoder::Decoder;
use tiff::tags::{ByteOrder, Tag};

pub(super) type Tiff = Decoder<Patched>;

pub(super) struct Patched {
    source: BufReader<File>,
    /// The places of bytes, and what they read as.
    patches: Vec<(u64, u8)>,
}

impl Patched {
    pub fn new(source: BufReader<File>) -> Self {
        Self { source, patches: Vec::new() }
    }
}

/// Turns to a page, as if these tags had these values. Each holds a single number.
pub(super) fn turn_to(tiff: &mut Tiff, index: usize, changes: &[(Tag, u32)]) -> TiffResult<()> {
    tiff.seek_to_image(index)?;
    if changes.is_empty() {
        return Ok(());
    }
    let mut patches = Vec::new();
    for &(tag, value) in changes {
        let (place, width) = place(tiff, tag)?;
        let mut bytes = u64::from(value).to_le_bytes()[..width].to_vec();
        if tiff.byte_order() == ByteOrder::BigEndian {
            bytes.reverse();
        }
        patches.extend((place..).zip(bytes));
    }
    tiff.inner().patches = patches;
    let turned = tiff.seek_to_image(index);
    tiff.inner().patches.clear();
    turned
}

/// Where in the file the present page has a tag's value, and its bytes.
fn place(tiff: &mut Tiff, tag: Tag) -> io::Result<(u64, usize)> {
    let directory = tiff.ifd_pointer().map_or(0, |pointer| pointer.0);
    tiff.goto_offset_u64(2)?;
    // The bytes before the first entry, in an entry, and before its value. BigTIFF has more of each.
    let (head, entry, value) = if tiff.read_short()? == 43 { (8, 20, 12) } else { (2, 12, 8) };
    let mut place = directory + head;
    loop {
        tiff.goto_offset_u64(place)?;
        if tiff.read_short()? == tag.to_u16() {
            // The types BYTE, SHORT, LONG8 and LONG.
            let width = match tiff.read_short()? {
                1 => 1,
                3 => 2,
                16 => 8,
                _ => 4,
            };
            return Ok((place + value, width));
        }
        place += entry;
    }
}

impl Read for Patched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.patches.is_empty() {
            return self.source.read(buffer);
        }
        let (start, count) = (self.source.stream_position()?, self.source.read(buffer)?);
        for (place, byte) in self.patches.iter().filter(|(place, _)| (start..start + count as u64).contains(place)) {
            buffer[(place - start) as usize] = *byte;
        }
        Ok(count)
    }
}

impl Seek for Patched {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.source.seek(to)
    }
}
