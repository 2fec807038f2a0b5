//! The output folder, and which files in it are ours.

use std::fs;
use std::path::{Path, PathBuf};

use super::file::{self, UNFINISHED, cannot_write};
use crate::{Case, Result};

/// The latest and the previous one.
pub(super) const CHECKPOINTS: [&str; 2] = ["checkpoint.bin", "checkpoint_previous.bin"];
pub(super) const CASE: &str = "case.toml";
/// Inputs, which `case.toml` names, and so no results that a new run would remove.
const ARRAYS: &str = "arrays";
pub(super) const SERIES: &str = "series.csv";
pub(super) const STAGES: &str = "stages.csv";
pub(super) const SUMMARY: &str = "summary.json";
pub(super) const COLLECTION: &str = "fields.pvd";
pub(super) const ANIMATION: &str = "animation.gif";
pub(super) const REPORT: &str = "report.html";
pub(super) const MESHES: Numbered = Numbered { folder: "interface", prefix: "interface_", suffix: ".ply" };
pub(super) const FIELDS: Numbered = Numbered { folder: "fields", prefix: "fields_", suffix: ".vti" };
pub(super) const FRAMES: Numbered = Numbered { folder: "frames", prefix: "frame_", suffix: ".png" };

const DIGITS: usize = 6;
/// Beyond this, names would grow a digit and no longer sort by time.
pub(crate) const MAX_NUMBERED_FILES: usize = 10_usize.pow(DIGITS as u32);

/// A family of files in a subfolder, numbered from zero.
pub(super) struct Numbered {
    pub folder: &'static str,
    prefix: &'static str,
    suffix: &'static str,
}

impl Numbered {
    /// The path from the output folder, with the forward slash that VTK reads on every system.
    pub fn name(&self, index: usize) -> String {
        format!("{}/{}{index:0DIGITS$}{}", self.folder, self.prefix, self.suffix)
    }

    /// The finished ones in `folder`, in order.
    pub fn whole_in(&self, folder: &Path) -> Vec<PathBuf> {
        let is_whole = |path: &PathBuf| path.to_string_lossy().ends_with(self.suffix);
        let mut paths: Vec<_> = self.found_in(folder).map(|(_, path)| path).filter(is_whole).collect();
        paths.sort();
        paths
    }

    /// Those in `folder`, whole or not, with their numbers.
    fn found_in(&self, folder: &Path) -> impl Iterator<Item = (usize, PathBuf)> {
        let entries = fs::read_dir(folder.join(self.folder)).into_iter().flatten().flatten();
        entries.filter_map(|entry| Some((self.number(entry.file_name().to_str()?)?, entry.path())))
    }

    fn number(&self, name: &str) -> Option<usize> {
        let name = name.strip_suffix(UNFINISHED).unwrap_or(name);
        let number = name.strip_prefix(self.prefix).and_then(|rest| rest.strip_suffix(self.suffix));
        number.filter(|number| number.len() >= DIGITS && number.bytes().all(|byte| byte.is_ascii_digit()))?.parse().ok()
    }
}

/// The files in `folder` that a run writes. Checkpoints come first, as they must not outlast the rest.
pub(super) fn results_in(folder: &Path) -> Vec<PathBuf> {
    let mut found: Vec<PathBuf> = CHECKPOINTS
        .iter()
        .chain(&[CASE, SERIES, STAGES, SUMMARY, COLLECTION, ANIMATION, REPORT])
        .flat_map(|name| [folder.join(name), folder.join(format!("{name}{UNFINISHED}"))])
        .filter(|path| path.exists())
        .collect();
    for family in [FIELDS, FRAMES, MESHES] {
        found.extend(family.found_in(folder).map(|(_, path)| path));
    }
    found
}

/// The folder of one run.
#[derive(Debug, Clone)]
pub(crate) struct Folder(pub(super) PathBuf);

impl Folder {
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Of the files that it names, those among `kept` are copied in. A run that `has_begun` leaves earlier copies alone.
    pub fn write_case(&self, case: &Case, kept: &[PathBuf], has_begun: bool) -> Result<()> {
        let (mut text, folder) = (case.to_toml(), self.0.join(ARRAYS));
        let quoted = |path: &str| toml_edit::Value::from(path).to_string();
        // Those that are there already get relative paths too, so that the folder may move.
        let own = fs::read_dir(&folder).into_iter().flatten().flatten().map(|entry| (entry.path(), true));
        for (source, is_own) in Vec::from_iter(own.chain(kept.iter().map(|path| (path.clone(), false)))) {
            let name = format!("{ARRAYS}/{}", source.file_name().unwrap_or_default().display());
            let named = quoted(&std::path::absolute(&source).unwrap_or_else(|_| source.clone()).to_string_lossy());
            let copy = self.0.join(&name);
            if text.contains(&named) && !is_own && !(has_begun && copy.exists()) {
                fs::create_dir_all(&folder).map_err(|cause| cannot_write(&folder, cause))?;
                file::copy(&source, &copy)?;
            }
            text = text.replace(&named, &quoted(&name));
        }
        file::write(&self.0.join(CASE), text)
    }

    /// What a run writes at its end is no longer true once it goes on.
    pub fn remove_conclusions(&self) -> Result<()> {
        [SUMMARY, ANIMATION, REPORT].iter().try_for_each(|name| file::remove(&self.0.join(name)))
    }

    /// Removes all but the first `count` of a family.
    pub(super) fn keep_first(&self, family: &Numbered, count: usize) -> Result<()> {
        let later: Vec<_> = family.found_in(&self.0).filter(|&(number, _)| number >= count).collect();
        later.iter().try_for_each(|(_, path)| file::remove(path))
    }

    /// The path of a numbered file, whose subfolder then exists.
    pub(super) fn numbered(&self, family: &Numbered, index: usize) -> Result<PathBuf> {
        let folder = self.0.join(family.folder);
        if index >= MAX_NUMBERED_FILES {
            return Err(cannot_write(&folder, format!("it holds {MAX_NUMBERED_FILES} files, which is the limit")));
        }
        fs::create_dir_all(&folder).map_err(|cause| cannot_write(&folder, cause))?;
        Ok(self.0.join(family.name(index)))
    }
}
