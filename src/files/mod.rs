//! Reading users' files, and writing ours.

pub(crate) mod output;
pub(crate) mod text;
