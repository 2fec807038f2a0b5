//! Geometry files that a benchmark writes for itself.

use glam::DVec3;

use crate::{Error, Result};

/// A folder that is removed when this is dropped.
pub(super) struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Result<Self> {
        tempfile::tempdir().map(Self).map_err(failure)
    }

    pub fn path(&self) -> &std::path::Path {
        self.0.path()
    }

    /// Writes a file, and returns the shape keys that name it.
    pub fn file(&self, name: &str, bytes: &[u8]) -> Result<String> {
        let path = self.0.path().join(name);
        std::fs::write(&path, bytes).map_err(failure)?;
        Ok(format!("shape = 'file', path = {}", toml_edit::Value::from(&*path.to_string_lossy())))
    }

    /// The shape keys of a block of voxels. `inside` is given each one's centre, in voxels from the lowest corner.
    pub fn voxels(&self, counts: DVec3, inside: impl Fn(DVec3) -> bool) -> Result<String> {
        let [nx, ny, nz] = counts.as_usizevec3().to_array();
        let centre = |i: usize| DVec3::from([i % nx, i / nx % ny, i / (nx * ny)].map(|n| n as f64 + 0.5));
        let bytes: Vec<u8> = (0..nx * ny * nz).map(|i| inside(centre(i)).into()).collect();
        Ok(format!("{}, dimensions = [{nx}, {ny}, {nz}], inside = [1]", self.file("voxels.raw", &bytes)?))
    }
}

fn failure(cause: std::io::Error) -> Error {
    Error::Run(format!("cannot write a temporary file: {cause}"))
}
