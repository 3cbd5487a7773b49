//! Tests of the command and the library from outside: one module for each feature.

mod bad_input;
#[cfg(feature = "report")]
mod book;
mod decoders;
mod determinism;
mod files;
mod published;
mod select;
mod simulate;
#[cfg(feature = "report")]
mod snapshots;
mod store;
#[cfg(feature = "report")]
mod studies;
mod support;
