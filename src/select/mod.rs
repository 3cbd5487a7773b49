//! Choosing the perturbation power.

mod options;
pub(crate) mod paper;

pub(crate) use options::DecoderOptions;
