//! Reading users' files, and writing ours.

pub(crate) mod construction;
mod delimited;
pub(crate) mod frames;
mod npy;
pub(crate) mod output;
pub(crate) mod overlay;
pub(crate) mod text;

#[cfg(test)]
pub(crate) mod tests;
