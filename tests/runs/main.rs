//! Long runs survive: resuming, signals, failures and blow-up, on the `meniscus` binary.

mod blowup;
#[cfg(target_os = "linux")]
mod drivers;
#[cfg(target_os = "linux")]
mod failures;
#[cfg(unix)]
mod memory;
mod resume;
#[cfg(unix)]
mod signals;
mod workspace;
