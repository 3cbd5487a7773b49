//! Decoders. A decoder is a [`Pass`], which makes one attempt, and a [`RetryRule`], which says
//! what to try when the CRC fails. Each fast one has a plain one beside it as its specification.

mod arithmetic;
mod attempt;
mod batch_pass;
pub(crate) mod byte_sc;
mod custom;
mod decoder;
mod description;
mod engine;
mod exact_f;
pub(crate) mod first_error;
mod frame;
mod general_sc;
mod leaf;
pub(crate) mod list;
pub(crate) mod locator;
mod min_sum;
pub(crate) mod noise;
mod pass;
pub(crate) mod plain;
pub(crate) mod plain_decoder;
pub(crate) mod plain_list;
mod receiver;
mod registry;
pub(crate) mod replay;
mod retry;
mod rules;
pub(crate) mod sc;
mod settings;
mod stage;

pub(crate) use arithmetic::ROUNDER;
pub use arithmetic::{Arithmetic, FixedPoint};
pub use attempt::Attempt;
pub use batch_pass::BatchPass;
pub(crate) use batch_pass::Batcher;
pub use custom::CustomDecoder;
pub use decoder::Decoder;
pub(crate) use description::{Description, describe_powers};
pub(crate) use engine::{Decision, Engine};
pub use frame::Llrs;
pub(crate) use frame::{Frame, LARGEST_LLR, mirror, pad};
pub(crate) use pass::ScPass;
pub use pass::{Pass, Steer};
pub(crate) use receiver::many::{BatchReceiver, Results};
pub use receiver::{Decoded, Receiver};
pub use registry::DecoderKind;
pub use retry::{Retry, RetryRule, Step};
pub use settings::Perturbation;
pub(crate) use settings::{
    Amount, DecoderSettings, GammaChoice, Inject, NoiseLaw, Setting, SettingColumns,
};

#[cfg(test)]
pub(crate) mod tests;
