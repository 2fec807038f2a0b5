//! From TOML to a checked [`Case`].
//!
//! `toml` turns the text and the settings into a tree. Each file in `keys` then reads and writes one group of its
//! tables. To add a key, add its field to `model`, and a line each to `catalogue`, `read` and `write`; a key that nothing reads is refused.

mod builtin;
mod catalogue;
mod changes;
mod display;
mod formula;
mod image;
mod keys;
mod mesh;
mod model;
mod recipe;
mod schema;
#[cfg(test)]
mod tests;
mod toml;
mod words;

use std::path::Path;

use self::recipe::Recipe;
use self::toml::source::Source;
use self::toml::writer;
use crate::Result;
pub(crate) use builtin::Builtin;
pub(crate) use changes::Changes;
pub(crate) use display::{Camera, Color, Display, Slice, SolidStyle, View};
pub(crate) use formula::{Formula, Found, marked};
pub(crate) use image::{Crop, Dtype, HeightMap, Image, Inside, Number, Raw};
pub(crate) use mesh::MeshFormat;
pub use model::Case;
pub(crate) use model::*;
pub(crate) use schema::schema;

impl Case {
    /// Reads and checks a case file. Paths in it are relative to its folder.
    ///
    /// Each of `settings` replaces one value, as `--set` does: `"wetting.contact_angle=60"`.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input), with the cause and the line or setting at fault.
    pub fn load(path: impl AsRef<Path>, settings: &[&str]) -> Result<Case> {
        let path = path.as_ref();
        Self::read(Source::load(path)?, path.parent().unwrap_or(Path::new("")), settings)
    }

    /// As [`Case::load`], from text. Paths in it are relative to the working folder.
    ///
    /// ```
    /// let text = "
    ///     domain = { size = [2, 1], cells = [64, 32] }
    ///     liquid = { density = 1, viscosity = 0.1 }
    ///     time = { end = 1 }
    /// ";
    /// assert!(meniscus::Case::parse(text, &["boundary.x=periodic"]).is_ok());
    /// assert!(meniscus::Case::parse(text, &["liquid.density=-1"]).is_err());
    /// ```
    pub fn parse(text: &str, settings: &[&str]) -> Result<Case> {
        Self::read(Source::new("<case>", text), Path::new(""), settings)
    }

    /// One of the cases that `meniscus cases` lists, changed by `settings` as in [`Case::load`].
    ///
    /// ```
    /// let case = meniscus::Case::builtin("flat_spreading", &["domain.cells=[64, 64]"])?;
    /// assert_eq!(case.cells(), [64, 64]);
    /// # Ok::<(), meniscus::Error>(())
    /// ```
    pub fn builtin(name: &str, settings: &[&str]) -> Result<Case> {
        Builtin::find(name)?.load(settings)
    }

    /// This case with more `settings`. Defaults that follow from those keys change with them.
    pub fn with(&self, settings: &[&str]) -> Result<Case> {
        Ok(Case { stage: self.stage, ..self.recipe.with(settings).read()? })
    }

    /// The number of cells along each axis: two counts in a planar case, and three in 3D.
    pub fn cells(&self) -> &[usize] {
        &self.domain.cells[..self.domain.dim]
    }

    /// The side of a cell.
    pub fn spacing(&self) -> f64 {
        self.domain.spacing()
    }

    /// The lowest corner of the box, with as many numbers as [`Case::cells`].
    pub fn origin(&self) -> &[f64] {
        &self.domain.origin[..self.domain.dim]
    }

    /// `time.end`, if the case has one.
    pub fn end_time(&self) -> Option<f64> {
        self.time.end
    }

    /// The names of its scalars, in the order that [`Quantity::Scalar`](crate::Quantity::Scalar) counts them.
    pub fn scalar_names(&self) -> impl Iterator<Item = &str> {
        self.scalars.iter().map(|scalar| scalar.name.as_str())
    }

    fn read(source: Source, folder: &Path, settings: &[&str]) -> Result<Case> {
        Recipe::new(source, folder).with(settings).read()
    }

    /// With the settings of its first stage, if it has stages.
    pub(crate) fn at_start(&self) -> &Case {
        self.stages.first().map_or(self, |stage| &stage.case)
    }

    /// The case with every default filled in. Parsing it, from any folder, repeats the run.
    pub(crate) fn to_toml(&self) -> String {
        let mut out = writer::Writer::new(self.domain.dim);
        keys::write(&mut out, self);
        out.finish()
    }
}
