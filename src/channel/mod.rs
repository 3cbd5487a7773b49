//! BPSK over AWGN: units of signal and perturbation power, and the noise.

pub(crate) mod noise;
pub(crate) mod stream;
mod units;

pub use units::{EbN0Db, GammaDb, NoiseVariance, Power};
