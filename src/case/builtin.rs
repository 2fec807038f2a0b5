//! The cases in `cases/`, and the files that they name, inside the binary.

use std::path::Path;

use super::Case;
use super::toml::source::{Source, echo};
use super::words::closest;
use crate::{Error, Result};

/// Starts the path of a file that is inside the binary, so that a run's `case.toml` finds it again from anywhere.
const PREFIX: &str = "builtin:";

pub(crate) struct Builtin {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! cases {
    ($($name:literal),*) => {
        &[$(Builtin { name: $name, text: include_str!(concat!("../../cases/", $name, ".toml")) }),*]
    };
}

const FILES: &[(&str, &[u8])] = &[("pillars.stl", include_bytes!("../../cases/pillars.stl"))];

impl Builtin {
    /// Those to start from, then the paper's.
    pub const ALL: &[Self] = cases![
        "drop_on_sphere",
        "drop_on_pillars",
        "bouncing_drop",
        "drop_on_demand",
        "taylor_bubble",
        "sliding_drop",
        "capillary_rise",
        "pillar_drainage",
        "t_junction",
        "sphere_pack",
        "capillary_pressure",
        "relative_permeability",
        "flat_spreading",
        "couette",
        "phase_separation",
        "rotated_wall",
        "sinusoidal_wall",
        "spreading_on_sphere"
    ];

    /// By its name, in any letter case and with `-` for `_`.
    pub fn find(name: &str) -> Result<&'static Self> {
        let given = name.to_lowercase().replace('-', "_");
        Self::ALL
            .iter()
            .find(|case| case.name == given)
            .ok_or_else(|| Error::Input(format!("there is no built-in case `{}`; {}", echo(name), Self::hint(&given))))
    }

    /// What to tell someone who gave this name.
    pub fn hint(name: &str) -> String {
        match closest(name, Self::ALL.iter().map(|case| case.name)) {
            Some(known) => format!("did you mean `{known}`?"),
            None => "`meniscus cases` lists them".into(),
        }
    }

    /// The names and contents of the files that belong beside its text.
    pub fn files(&self) -> Vec<(&'static str, &'static [u8])> {
        FILES.iter().copied().filter(|(name, _)| self.text.contains(&format!("path = \"{name}\""))).collect()
    }

    pub fn load(&self, settings: &[&str]) -> Result<Case> {
        let text = self.text.replace("path = \"", &format!("path = \"{PREFIX}"));
        Case::read(Source::new(self.name, &text), Path::new(""), settings)
    }

    /// The content of a path such as `builtin:pillars.stl`.
    pub fn file(path: &Path) -> Option<&'static [u8]> {
        let name = path.to_str()?.strip_prefix(PREFIX)?;
        FILES.iter().find(|(known, _)| *known == name).map(|&(_, bytes)| bytes)
    }
}
