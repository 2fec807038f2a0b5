//! TOML as people write it: read into a tree that remembers where each value came from, and written back.

pub(super) mod settings;
pub(super) mod source;
pub(super) mod spelling;
pub(super) mod table;
mod timed;
pub(super) mod tree;
pub(super) mod value;
pub(super) mod writer;
