//! What a case was read from. Its defaults follow from other keys, so a change means reading it again.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::toml::source::Source;
use super::toml::{settings, tree};
use super::{Case, Stage, keys};
use crate::Result;

#[derive(Clone, Default)]
pub(crate) struct Recipe {
    source: Source,
    folder: PathBuf,
    settings: Vec<String>,
}

/// Cases that mean the same look the same, however they were spelt.
impl fmt::Debug for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Recipe").finish_non_exhaustive()
    }
}

impl Recipe {
    /// Paths in the source are relative to `folder`.
    pub(super) fn new(source: Source, folder: &Path) -> Self {
        // The working folder may change before the next reading.
        let folder = std::path::absolute(folder.join(".")).unwrap_or_else(|_| folder.into());
        Self { source, folder, settings: Vec::new() }
    }

    /// The case's file, or its built-in name.
    pub fn name(&self) -> &str {
        &self.source.name
    }

    pub(super) fn with(&self, settings: impl IntoIterator<Item = impl ToString>) -> Self {
        let mut recipe = self.clone();
        recipe.settings.extend(settings.into_iter().map(|setting| setting.to_string()));
        recipe
    }

    pub(super) fn read(self) -> Result<Case> {
        let mut root = tree::parse(self.source.clone())?;
        for setting in &self.settings {
            settings::apply(&mut root, setting)?;
        }
        root.assign_names(String::new());
        let case = root.table(|root| keys::read(root, &self.folder, None))?;
        let mut stages = keys::stage::read(&root, &case, &self.folder)?;
        // A simulation shows no later one.
        if let Some(first) = stages.first_mut() {
            first.case.recipe = Arc::new(self.of_first(first));
        }
        Ok(Case { stages, recipe: Arc::new(self), ..case })
    }

    /// Gives the first stage as a case of its own, which needs an end.
    fn of_first(&self, stage: &Stage) -> Self {
        let (set, time) = (stage.set.iter().map(|(key, value)| format!("{key}={value}")), &stage.case.time);
        let end = (time.end.is_none() && time.steps.is_none()).then(|| format!("time.steps={}", u32::MAX));
        let steady = time.steady.map(|steady| format!("time.steady={steady:?}"));
        self.with(set.chain(end).chain(steady).chain(["stage=[]".into()]))
    }
}
