//! Decoders. Each fast one has a plain one beside it as its specification.

mod decoder;
pub(crate) mod first_error;
mod frame;
mod leaf;
mod min_sum;
pub(crate) mod perturb;
pub(crate) mod plain;
mod receiver;
pub(crate) mod sc;
mod workspace;

pub use decoder::{Decoder, DecoderKind};
pub(crate) use frame::{Frame, mirror, pad};
pub use receiver::{Decoded, Receiver};
pub(crate) use workspace::{Decision, Workspace};

#[cfg(test)]
pub(crate) mod tests;
