//! A folder to run the binary in, and ways to read what it leaves.

#![allow(dead_code, reason = "each test program uses a part")]

pub mod gpu;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_meniscus");

pub struct Workspace(tempfile::TempDir);

pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

impl Workspace {
    /// Holds these files, by name and content.
    pub fn with(files: &[(&str, &str)]) -> Self {
        let workspace = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| workspace.write(name, text));
        workspace
    }

    #[track_caller]
    pub fn meniscus(&self, arguments: &str, code: i32) -> Printed {
        meniscus(self.0.path(), arguments, code)
    }

    /// The arguments of `meniscus run`. A word with `=` is a setting. It is on one CPU thread, unless a backend is named.
    pub fn arguments(words: &str) -> Vec<&str> {
        let compute = if words.contains("--backend") { "run --threads 1" } else { "run --threads 1 --backend cpu" };
        let words = compute.split(' ').chain(words.split_whitespace());
        words.flat_map(|word| word.contains('=').then_some("--set").into_iter().chain([word])).collect()
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(Self::arguments(words)).current_dir(self.0.path()).stderr(Stdio::piped());
        command
    }

    /// Expects this exit code, and gives what was printed.
    #[track_caller]
    pub fn run(&self, words: &str, code: i32) -> String {
        printed(self.command(words).output().unwrap(), code)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    #[track_caller]
    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).expect(name)
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.bytes(name)).into_owned()
    }

    /// The names in a folder.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The paths of the files in a folder and below it, from that folder.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let mut names = Vec::new();
        for entry in fs::read_dir(self.path(folder)).into_iter().flatten().map(Result::unwrap) {
            let name = entry.file_name().into_string().unwrap();
            if entry.path().is_dir() {
                names.extend(self.files(&format!("{folder}/{name}")).iter().map(|inner| format!("{name}/{inner}")));
            } else {
                names.push(name);
            }
        }
        names.sort();
        names
    }

    pub fn summary(&self, folder: &str) -> Value {
        serde_json::from_slice(&self.bytes(&format!("{folder}/summary.json"))).unwrap()
    }

    pub fn column(&self, folder: &str, name: &str) -> Vec<f64> {
        let mut reader = csv::Reader::from_path(self.path(folder).join("series.csv")).unwrap();
        let index = reader.headers().unwrap().iter().position(|header| header == name).expect(name);
        reader.records().map(|row| row.unwrap()[index].parse().unwrap()).collect()
    }

    pub fn last(&self, folder: &str, name: &str) -> f64 {
        *self.column(folder, name).last().unwrap()
    }

    /// The header and the body of a whole checkpoint, read as `docs/checkpoints.md` says.
    #[track_caller]
    pub fn checkpoint(&self, name: &str) -> (Value, Vec<u8>) {
        let bytes = self.bytes(name);
        let (bytes, checksum) = bytes.split_last_chunk().unwrap();
        assert_eq!(crc32fast::hash(bytes), u32::from_le_bytes(*checksum), "{name}");
        assert_eq!(&bytes[..12], b"MENISCUS\x01\0\0\0");
        let (header, body) = bytes[16..].split_at(u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize);
        (serde_json::from_slice(header).unwrap(), body.to_vec())
    }

    /// Of the folder's latest checkpoint.
    pub fn saved_steps(&self, folder: &str) -> u64 {
        self.checkpoint(&format!("{folder}/checkpoint.bin")).0["solver"]["clock"]["steps"].as_u64().unwrap()
    }

    /// Two runs ended in the same state, with the same rows, fields and frames, bit for bit.
    #[track_caller]
    pub fn assert_same(&self, a: &str, b: &str) {
        let [first, second] = [a, b].map(|folder| self.checkpoint(&format!("{folder}/checkpoint.bin")));
        assert_eq!(first.0["solver"], second.0["solver"]);
        assert!(!first.1.is_empty() && first.1 == second.1, "the states of {a} and {b} differ");
        let results = |folder| {
            let is_result = |name: &String| ["series", "fields", "frames"].iter().any(|start| name.starts_with(start));
            self.files(folder).into_iter().filter(is_result).collect::<Vec<_>>()
        };
        assert_eq!(results(a), results(b));
        for name in results(a) {
            assert!(self.bytes(&format!("{a}/{name}")) == self.bytes(&format!("{b}/{name}")), "{name} of {a} and {b}");
        }
    }
}

/// Runs the binary in `folder` with the words of `arguments`, and expects this exit code.
#[track_caller]
pub fn meniscus(folder: &Path, arguments: &str, code: i32) -> Printed {
    let output = Command::new(BINARY).args(arguments.split_whitespace()).current_dir(folder).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "meniscus {arguments}\n{stderr}");
    Printed { stdout, stderr }
}

#[track_caller]
pub fn printed(output: Output, code: i32) -> String {
    let text = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(code), "{text}");
    assert_eq!(text.matches("error: ").count(), usize::from(code == 1 || code == 2), "{text}");
    text
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "one of {parts:?} is not in\n{text}");
}
