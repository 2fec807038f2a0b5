//! The text of a case, however an editor saved it, and errors that point into it.

use std::{fmt::Display, fs::File, io::Read, ops::Range, path::Path, rc::Rc};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::spelling;
use crate::{Error, Result};

/// A larger file is a mesh or a scan given by mistake.
const MAX_BYTES: u64 = 32 << 20;
/// How many characters of a line an error repeats.
const MAX_ECHO: usize = 200;

const GUESSED: &str = "this line is not in UTF-8, and was read as Windows-1252; save the file as UTF-8";

#[derive(Clone, Default)]
pub(crate) struct Source {
    pub name: String,
    text: String,
    /// The same lines as strict TOML. Offsets count in this.
    pub toml: String,
    /// The lines, counted from 0, that are in some legacy code page.
    guessed: Vec<usize>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        Self { name: name.into(), toml: spelling::mend(&text), text, guessed: Vec::new() }
    }

    pub fn load(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let refuse = |cause: &dyn Display| Error::Input(format!("cannot read the case {name}: {cause}"));
        let mut bytes = Vec::new();
        File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)).map_err(|e| refuse(&e))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(refuse(&format_args!("it is over {} MiB, too large for a case file", MAX_BYTES >> 20)));
        }
        Self::decode(&name, &bytes).map_err(|cause| refuse(&cause))
    }

    /// UTF-16 is known by its mark, or by the zero byte in its first character. Other files are UTF-8 where they can be.
    pub fn decode(name: &str, bytes: &[u8]) -> std::result::Result<Self, &'static str> {
        let from_utf16 = |unit: fn([u8; 2]) -> u16| {
            let units: Vec<_> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
            Self::new(name, &String::from_utf16_lossy(&units))
        };
        let source = match bytes {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => from_utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => from_utf16(u16::from_be_bytes),
            _ => Self::from_bytes(name, bytes),
        };
        if source.text.contains('\0') {
            Err("it is not text in UTF-8 or UTF-16")
        } else if source.text.trim().is_empty() {
            Err("it is empty; `meniscus new NAME` writes a case to start from")
        } else {
            Ok(source)
        }
    }

    /// Where `span` lies in the `echoed` form of the line that was `typed`, unless mending the line has moved it.
    fn marked(&self, span: &Range<usize>, typed: &str, echoed: &str) -> Option<Range<usize>> {
        let line_start = self.toml.get(..span.start)?.rfind('\n').map_or(0, |end| end + 1);
        let start = (span.start - line_start).checked_sub(typed.len() - typed.trim_start().len())?;
        let marked = start..echoed.len().min(start + span.len());
        (echoed.get(marked.clone())? == self.toml.get(span.start..span.start + marked.len())?).then_some(marked)
    }

    fn from_bytes(name: &str, bytes: &[u8]) -> Self {
        let (mut text, mut guessed, mut line) = (String::new(), Vec::new(), 0);
        for chunk in bytes.utf8_chunks() {
            line += chunk.valid().matches(['\n', '\r']).count() - chunk.valid().matches("\r\n").count();
            text.extend([chunk.valid(), &encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
            guessed.extend((!chunk.invalid().is_empty() && guessed.last() != Some(&line)).then_some(line));
        }
        Self { guessed, ..Self::new(name, &text) }
    }
}

/// Where a value was given.
#[derive(Clone)]
pub(crate) enum Origin {
    /// At some bytes of the strict TOML, or in the file as a whole.
    File(Rc<Source>, Option<Range<usize>>),
    Setting(Rc<str>),
}

impl Origin {
    /// A place within this one. A setting is short enough to need no offset.
    pub fn at(&self, span: Option<Range<usize>>) -> Self {
        match (self, span) {
            (Self::File(source, _), Some(span)) => Self::File(source.clone(), Some(span)),
            _ => self.clone(),
        }
    }

    /// The line as it was typed, and its number from 0.
    pub fn line(&self) -> (&str, usize) {
        match self {
            Self::Setting(setting) => (setting, 0),
            Self::File(_, None) => ("", 0),
            Self::File(source, Some(span)) => {
                let number = source.toml.trim_end().bytes().take(span.start).filter(|&byte| byte == b'\n').count();
                (source.text.lines().nth(number).unwrap_or(""), number)
            }
        }
    }

    /// A caution, if the line's letters may not be those that were typed.
    pub fn doubt(&self) -> Option<&'static str> {
        let Self::File(source, Some(_)) = self else { return None };
        let (line, number) = self.line();
        (source.guessed.contains(&number) && !line.split('#').next()?.is_ascii()).then_some(GUESSED)
    }

    pub fn error(&self, cause: impl Display) -> Error {
        let (typed, number) = self.line();
        let line = echo(typed);
        Error::Input(match self {
            Self::Setting(_) => format!("--set {line}: {cause}"),
            Self::File(source, None) => format!("{}: {cause}", source.name),
            Self::File(source, Some(span)) => {
                let marked = source.marked(span, typed, &line).unwrap_or(0..line.len());
                let snippet =
                    Snippet::source(&line).line_start(number + 1).annotation(AnnotationKind::Primary.span(marked));
                let note = self.doubt().map(|doubt| Level::NOTE.message(doubt));
                let picture = Renderer::plain()
                    .term_width(2 * MAX_ECHO)
                    .render(&[Group::with_level(Level::ERROR).element(snippet).elements(note)]);
                format!("{}:{}: {cause}\n  {}", source.name, number + 1, picture.replace('\n', "\n  "))
            }
        })
    }
}

/// The user's text, made fit for a terminal.
pub(crate) fn echo(text: &str) -> String {
    let mut chars = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(MAX_ECHO).collect();
    if chars.next().is_some() { start + "..." } else { start }
}
