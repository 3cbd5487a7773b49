//! Decoders. Each fast one has a plain one beside it as its specification.

mod decoder;
pub(crate) mod first_error;
mod flip;
mod frame;
mod leaf;
mod list;
mod min_sum;
pub(crate) mod perturb;
pub(crate) mod plain;
pub(crate) mod plain_list;
mod receiver;
pub(crate) mod sc;
mod workspace;

pub use decoder::{Decoder, DecoderKind, Perturbation};
pub(crate) use frame::{Frame, mirror, pad};
pub use receiver::{Decoded, Receiver};
pub(crate) use workspace::{Decision, Workspace};

#[cfg(test)]
pub(crate) mod tests;
