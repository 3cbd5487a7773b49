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

impl Outcome {
    /// With names that start with a study's own in place of the experiment's.
    pub(crate) fn renamed(mut self, experiment: &str, study: &str) -> Self {
        let names = self
            .datasets
            .iter_mut()
            .map(|dataset| &mut dataset.name)
            .chain(self.figures.iter_mut().map(|figure| &mut figure.name));
        names.for_each(|name| *name = name.replacen(experiment, study, 1));
        self
    }
}
