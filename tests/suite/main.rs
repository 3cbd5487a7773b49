//! Tests of the command and the library from outside: one module for each feature.

mod bad_input;
#[cfg(feature = "report")]
mod book;
mod determinism;
mod published;
mod simulate;
#[cfg(feature = "report")]
mod snapshots;
mod support;
