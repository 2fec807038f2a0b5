//! Numbers in text, one at a time, since a whole scan may be one line.

use std::io::BufRead;

use super::super::source::{Source, damaged};

/// No number has more characters.
const LONGEST: usize = 400;

/// How a file writes its numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Dialect {
    has_decimal_comma: bool,
    /// The lines before the first number, and their bytes.
    pub title: (usize, u64),
}

pub(super) struct Text {
    source: Source,
    dialect: Dialect,
    word: Vec<u8>,
    /// Of the last number, from 1.
    pub line: usize,
    /// The commas or semicolons since the last number or the start of the line.
    gaps: usize,
    starts_line: bool,
    is_in_comment: bool,
    previous: u8,
    count: u64,
}

impl Dialect {
    /// From the first bytes of a file, if they come to a line of numbers.
    pub fn of(head: &[u8]) -> Option<Self> {
        let (mut start, mut lines) = (if head.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 }, 0);
        let end = if head.contains(&b'\n') { b'\n' } else { b'\r' };
        for line in head[start..].split_inclusive(|&byte| byte == end) {
            let words = || words(line, b",; \t\r\n\"");
            // A row with a slip in it is no title, and must be refused.
            let numbers = words().filter(|word| value(word).is_some()).count();
            if numbers > 2 * (words().count() - numbers) {
                let has_decimal_comma = head[start..].split(|&byte| byte == end).any(has_decimal_comma);
                return Some(Self { has_decimal_comma, title: (lines, start as u64) });
            }
            (start, lines) = (start + line.len(), lines + 1);
        }
        None
    }
}

/// A spreadsheet's errors, such as `#DIV/0!`, stand in the place of numbers.
fn starts_comment(word: &[u8]) -> bool {
    match word {
        b"#N/A" | b"#NV" | [b'#', b'A'..=b'Z', b'A'..=b'Z', .., b'!' | b'?'] => false,
        _ => matches!(word, [b'#' | b'%' | b'!', ..] | [b'/', b'/', ..]),
    }
}

/// Of a line, up to its comment.
fn words<'a>(line: &'a [u8], between: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
    line.split(|byte| between.contains(byte)).filter(|word| !word.is_empty()).take_while(|word| !starts_comment(word))
}

/// Whether something else parts the numbers of a line, and some have a comma within them.
fn has_decimal_comma(line: &[u8]) -> bool {
    let words: Vec<_> = words(line, b"; \t\r\n\"").collect();
    let commas = |word: &[u8]| word.iter().filter(|&&byte| byte == b',').count();
    let is_number = |word: &&[u8]| commas(word) <= 1 && !word.ends_with(b",") && !word.starts_with(b",");
    words.len() > 1 && words.iter().all(is_number) && words.iter().any(|word| commas(word) == 1)
}

fn value(word: &[u8]) -> Option<f64> {
    if let [digit @ b'0'..=b'9'] = word {
        return Some((digit - b'0').into());
    }
    let word = str::from_utf8(word).ok()?;
    // As spreadsheets, Python and Fortran write them.
    word.parse().ok().or_else(|| match word.to_lowercase().as_str() {
        "true" => Some(1.0),
        "false" => Some(0.0),
        other => other.replace(',', ".").replace('−', "-").replace('d', "e").trim().parse().ok(),
    })
}

impl Text {
    /// The source starts after the title.
    pub fn new(source: Source, dialect: Dialect) -> Self {
        let line = dialect.title.0 + 1;
        Self {
            source,
            dialect,
            word: Vec::new(),
            line,
            gaps: 0,
            starts_line: true,
            is_in_comment: false,
            previous: 0,
            count: 0,
        }
    }

    pub fn next(&mut self) -> Result<Option<f64>, String> {
        self.word.clear();
        loop {
            let byte = self.source.fill_buf().map_err(damaged)?.first().copied();
            let is_gap = byte == Some(b';') || byte == Some(b',') && !self.dialect.has_decimal_comma;
            let is_between =
                is_gap || byte.is_none_or(|byte| byte.is_ascii_whitespace() || matches!(byte, b'"' | 0x1a));
            if !self.word.is_empty() && (is_between || self.word.len() > LONGEST) {
                if !starts_comment(&self.word) {
                    break;
                }
                self.is_in_comment = true;
                self.word.clear();
            }
            let Some(byte) = byte else { break };
            if matches!(byte, b'\r' | b'\n') {
                self.line += usize::from((self.previous, byte) != (b'\r', b'\n'));
                (self.gaps, self.starts_line, self.is_in_comment) = (0, true, false);
            } else if !is_between && !self.is_in_comment {
                self.word.push(byte);
            }
            self.gaps += usize::from(is_gap);
            self.previous = byte;
            self.source.consume(1);
        }
        if self.word.is_empty() {
            return Ok(None);
        }
        if self.gaps > usize::from(!self.starts_line) {
            return Err(format!("has an empty cell on line {}", self.line));
        }
        (self.gaps, self.starts_line, self.count) = (0, false, self.count + 1);
        value(&self.word).filter(|_| self.word.len() <= LONGEST).map(Some).ok_or_else(|| {
            let word: String = String::from_utf8_lossy(&self.word).chars().take(30).collect();
            format!("has {word:?} on line {}, which is not a number", self.line)
        })
    }

    pub fn expect(&mut self) -> Result<f64, String> {
        self.next()?.ok_or_else(|| format!("is cut short: it ends after {} numbers", self.count))
    }

    /// How many numbers are left.
    pub fn finish(mut self) -> Result<u64, String> {
        let before = self.count;
        while self.next()?.is_some() {}
        Ok(self.count - before)
    }
}
