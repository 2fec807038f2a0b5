//! Writing so that a file under its final name is always whole.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// Ends the name of a file that is still being written.
pub(super) const UNFINISHED: &str = ".part";

pub(super) fn cannot_write(path: &Path, cause: impl Display) -> Error {
    Error::Run(format!("cannot write {}: {cause}", path.display()))
}

/// A file that takes its name on [`finish`](Self::finish), and leaves nothing behind if dropped before.
pub(super) struct AtomicFile {
    // Declared first so that it closes first: Windows may refuse to remove an open file.
    writer: BufWriter<File>,
    temporary: Temporary,
    path: PathBuf,
}

struct Temporary(PathBuf);

impl Drop for Temporary {
    fn drop(&mut self) {
        // After the rename there is nothing to remove.
        let _ = fs::remove_file(&self.0);
    }
}

impl AtomicFile {
    pub fn create(path: &Path) -> Result<Self> {
        let mut temporary = path.as_os_str().to_owned();
        temporary.push(UNFINISHED);
        let file = File::create(&temporary).map_err(|cause| cannot_write(path, cause))?;
        Ok(Self { writer: BufWriter::new(file), temporary: Temporary(temporary.into()), path: path.to_owned() })
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        self.writer.write_all(bytes.as_ref()).map_err(|cause| cannot_write(&self.path, cause))
    }

    /// Waits until the disk has it all.
    pub fn sync(&mut self) -> Result<()> {
        let synced = self.writer.flush().and_then(|()| self.writer.get_ref().sync_all());
        synced.map_err(|cause| cannot_write(&self.path, cause))
    }

    pub fn finish(self) -> Result<()> {
        let Self { writer, temporary, path } = self;
        drop(writer.into_inner().map_err(|cause| cannot_write(&path, cause.error()))?);
        fs::rename(&temporary.0, &path).map_err(|cause| cannot_write(&path, cause))
    }
}

/// Writes a whole file at once.
pub(crate) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write(bytes)?;
    file.finish()
}

pub(super) fn copy(source: &Path, path: &Path) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    let copied = File::open(source).and_then(|mut source| std::io::copy(&mut source, &mut file.writer));
    copied.map_err(|cause| cannot_write(path, cause))?;
    file.sync()?;
    file.finish()
}

/// Asks the disk to keep a new name through a power cut. Not every system can.
pub(super) fn sync_name(path: &Path) {
    let _ = path.parent().map(|folder| File::open(folder).and_then(|folder| folder.sync_all()));
}

/// Removes a file, if it is there.
pub(super) fn remove(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != ErrorKind::NotFound => {
            Err(Error::Run(format!("cannot remove {}: {cause}", path.display())))
        }
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_file_leaves_the_old_one_alone() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("a.txt");
        write(&path, "old").unwrap();
        let mut file = AtomicFile::create(&path).unwrap();
        file.write(vec![b'x'; 100_000]).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        drop(file);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_failure_names_the_file() {
        let dir = tempfile::tempdir().unwrap();
        let error = write(&dir.path().join("missing/a.txt"), "text").unwrap_err();
        assert!(matches!(error, Error::Run(text) if text.contains("a.txt")));
    }
}
