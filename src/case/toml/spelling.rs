//! Mends what people type and paste that TOML forbids, where it has only one meaning. Lines keep their numbers.

/// Each opening quote, and what may close it. Word processors curl them.
const QUOTES: [(&str, &[&str], &str); 7] = [
    ("\"\"\"", &["\"\"\""], "\"\"\""),
    ("'''", &["'''"], "'''"),
    ("\"", &["\""], "\""),
    ("'", &["'"], "'"),
    ("“", &["”", "\""], "\""),
    ("„", &["“", "”"], "\""),
    ("‘", &["’", "'"], "'"),
];

pub(crate) fn mend(text: &str) -> String {
    let text = mend_paths(text);
    let (mut rest, mut mended) = (text.as_str(), String::with_capacity(text.len()));
    // Values stand between an `=` and the end of its line, or of its brackets.
    let (mut in_value, mut depth) = (false, 0_usize);
    while let Some(first) = rest.chars().next() {
        let line = || rest.find('\n').unwrap_or(rest.len());
        let mut length = first.len_utf8();
        if let Some(&(open, closers, plain)) = QUOTES.iter().find(|(open, ..)| rest.starts_with(open)) {
            let (content, closer) = quoted(&rest[open.len()..], closers, plain);
            mended.extend([plain, content, if closer.is_empty() { "" } else { plain }]);
            length = open.len() + content.len() + closer.len();
        } else if first == '#' || (!in_value && rest.starts_with("```")) {
            length = line();
        } else if is_bare(first) {
            length = rest.find(|c| !is_bare(c)).unwrap_or(rest.len());
            let word = rest[..length].replace(['−', '–'], "-");
            let is_value = in_value && !rest[length..].trim_start().starts_with('=');
            mended += &is_value.then(|| value(&word)).flatten().unwrap_or(word);
        } else {
            match first {
                '=' => in_value = true,
                '[' | '{' => depth += 1,
                ']' | '}' => depth = depth.saturating_sub(1),
                '\n' if depth == 0 => in_value = false,
                _ => {}
            }
            // No-break and zero-width spaces, the marks of joined files, and DOS's end of file.
            let is_blank = first.is_whitespace() || matches!(first, '\u{200b}' | '\u{feff}' | '\u{1a}');
            mended.push(if is_blank && first != '\n' { ' ' } else { first });
        }
        rest = &rest[length..];
    }
    mended
}

fn is_bare(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '.' | '+' | '-' | '−' | '–')
}

/// The content of a string that starts here, and its closing quote if it has one.
fn quoted<'a>(text: &'a str, closers: &[&str], plain: &str) -> (&'a str, &'a str) {
    let mut chars = text.char_indices();
    while let Some((at, c)) = chars.next() {
        // Long quotes close at the last three of a run.
        let closes = |closer: &&&str| {
            text[at..].starts_with(**closer) && (plain.len() == 1 || !text[at + 1..].starts_with(plain))
        };
        if let Some(closer) = closers.iter().find(closes) {
            return (&text[..at], &text[at..at + closer.len()]);
        } else if c == '\n' && plain.len() == 1 {
            return (&text[..at], "");
        } else if c == '\\' && plain.starts_with('"') {
            chars.next();
        }
    }
    (text, "")
}

/// TOML's spelling of `True`, `.5`, `5.`, `1.e-3` and `1d-3`. A leading zero stays wrong, as `1,000` gives one.
fn value(word: &str) -> Option<String> {
    let word = word.to_ascii_lowercase();
    let unsigned = word.trim_start_matches(['+', '-']);
    if matches!(unsigned, "true" | "false" | "nan" | "inf") {
        return Some(word);
    }
    let has_leading_zero = matches!(unsigned.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let number: f64 = word.replacen('d', "e", 1).parse().ok()?;
    (word.contains(['.', 'd']) && !has_leading_zero).then(|| format!("{number:?}"))
}

/// Turns the lone backslashes of `path = "meshes\top.stl"` into slashes, since TOML would read them as escapes.
pub(crate) fn mend_paths(text: &str) -> String {
    let mut mended = text.to_owned();
    for (start, key) in text.match_indices("path") {
        let value = text[start + key.len()..].trim_start().strip_prefix('=');
        let Some(value) = value.and_then(|value| value.trim_start().strip_prefix('"')) else { continue };
        let mut at = text.len() - value.len();
        let hex = |digits: &[u8], n| digits.get(..n).is_some_and(|d: &[u8]| d.iter().all(u8::is_ascii_hexdigit));
        loop {
            match &text.as_bytes()[at..] {
                [] | [b'"' | b'\n', ..] => break,
                [b'\\', b'\\' | b'"', ..] => at += 1,
                [b'\\', b'u', digits @ ..] if hex(digits, 4) => {}
                [b'\\', b'U', digits @ ..] if hex(digits, 8) => {}
                [b'\\', ..] => mended.replace_range(at..=at, "/"),
                _ => {}
            }
            at += 1;
        }
    }
    mended
}

pub(crate) const DECIMAL_COMMA: &str = "a decimal comma is not read; write 0.5 for 0,5 and 1000 for 1,000";

/// Whether a comma stands between two digits.
pub(crate) fn has_tight_comma(text: &str) -> bool {
    text.as_bytes().windows(3).any(|bytes| matches!(bytes, [b'0'..=b'9', b',', b'0'..=b'9']))
}

/// The likely cause of a line that is not TOML, in the user's terms.
pub(crate) fn likely_cause(line: &str) -> Option<&'static str> {
    let value = line.split('#').next()?.split_once('=')?.1.trim();
    let is_numeric = value.trim_start_matches(['[', ' ', '+', '-']).starts_with(|c: char| c.is_ascii_digit());
    if has_tight_comma(value) && (!value.contains('[') || value.contains(", ") || value.contains(';')) {
        Some(DECIMAL_COMMA)
    } else if is_numeric && value.contains(|c: char| (c.is_alphabetic() && c != 'e' && c != 'E') || "*/^°%".contains(c))
    {
        Some("a number takes no unit and no arithmetic, and a formula stands in quotes")
    } else {
        None
    }
}
