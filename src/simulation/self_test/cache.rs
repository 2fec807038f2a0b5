//! The verdicts of self-tests, one small file each in the user's cache folder.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};
use sysinfo::System;

use super::Verdict;
use crate::backend::{AdapterReport, shader_checksum};

/// Those of this process, for where the folder cannot be written.
static KNOWN: Mutex<BTreeMap<String, Verdict>> = Mutex::new(BTreeMap::new());

#[derive(Serialize, Deserialize)]
struct Entry {
    subject: String,
    verdict: Verdict,
}

/// All that a verdict depends on, as labels and values. Metal's driver has no version but the system's.
pub(crate) fn identity(adapter: &AdapterReport) -> [(&'static str, String); 4] {
    let (AdapterReport { name, api, driver, model: [vendor, model], .. }, arch) = (adapter, std::env::consts::ARCH);
    let system = System::long_os_version().unwrap_or_else(|_| std::env::consts::OS.into());
    [
        ("adapter", format!("{name}, {vendor:04x}:{model:04x}")),
        ("driver", format!("{api} {driver}").trim().into()),
        ("system", format!("{system}, {arch}")),
        ("meniscus", format!("{}, shaders {:08x}", env!("CARGO_PKG_VERSION"), shader_checksum())),
    ]
}

fn subject(adapter: &AdapterReport, dim: usize) -> String {
    format!("{dim}D; {}", identity(adapter).map(|(_, value)| value).join("; "))
}

fn folder() -> Option<PathBuf> {
    if cfg!(test) {
        return Some(std::env::current_exe().ok()?.with_file_name("meniscus-cache"));
    }
    let chosen = std::env::var_os("MENISCUS_CACHE").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("meniscus")))
}

fn file_name(subject: &str) -> String {
    format!("self-test-{:08x}.json", crc32fast::hash(subject.as_bytes()))
}

/// A file that cannot be read only means another test.
pub(crate) fn recall(adapter: &AdapterReport, dim: usize) -> Option<Verdict> {
    let subject = subject(adapter, dim);
    let known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner).get(&subject).cloned();
    known.or_else(|| {
        let entry: Entry = serde_json::from_slice(&std::fs::read(folder()?.join(file_name(&subject))).ok()?).ok()?;
        (entry.subject == subject).then_some(entry.verdict)
    })
}

/// So does one that cannot be written.
pub(crate) fn remember(adapter: &AdapterReport, dim: usize, verdict: &Verdict) {
    let entry = Entry { subject: subject(adapter, dim), verdict: verdict.clone() };
    let write = |folder: PathBuf| -> std::io::Result<()> {
        std::fs::create_dir_all(&folder)?;
        // Other processes may be reading or writing the same verdict.
        let file = tempfile::NamedTempFile::new_in(&folder)?;
        serde_json::to_writer_pretty(&file, &entry)?;
        Ok(file.persist(folder.join(file_name(&entry.subject))).map(drop)?)
    };
    let _ = folder().map(write);
    KNOWN.lock().unwrap_or_else(PoisonError::into_inner).insert(entry.subject, entry.verdict);
}
