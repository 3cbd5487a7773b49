//! What an experiment returns.

use super::claim::Claim;
use super::dataset::Dataset;
use super::figure::Figure;

/// The names of datasets and figures start with the experiment's.
pub(crate) struct Outcome {
    pub datasets: Vec<Dataset>,
    pub figures: Vec<Figure>,
    pub claims: Vec<Claim>,
}
