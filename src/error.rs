//! The crate's one error type.

/// Why a case could not be loaded or run. The text is written for the user.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The case, a file that it names, or an option is wrong. The command exits with 2.
    #[error("{0}")]
    Input(String),
    /// The run could not go on. The command exits with 1.
    #[error("{0}")]
    Run(String),
    /// A buffer passes the device's limit, which more slabs may mend. Callers outside the crate get [`Self::Run`].
    #[doc(hidden)]
    #[error("{0}")]
    TooLarge(String),
}

impl Error {
    /// For where no more slabs can be tried.
    pub(crate) fn settled(self) -> Self {
        if let Self::TooLarge(_) = self { Self::Run(self.to_string()) } else { self }
    }
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;
