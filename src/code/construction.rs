//! Ways to choose the information set.

use std::fmt;
use std::str::FromStr;

use super::{ga, nr_order};
use crate::channel::NoiseVariance;
use crate::error::{bad_input, require};
use crate::{Error, Result, parse};

/// How the unfrozen positions are chosen.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Construction {
    /// The largest means under the Gaussian approximation.
    #[default]
    Ga,
    /// The reliability order of 5G NR, for N up to 1024.
    Nr5g,
}

impl Construction {
    /// The `count` unfrozen positions, in increasing order.
    pub(super) fn unfrozen(
        &self,
        n: usize,
        count: usize,
        design: Option<NoiseVariance>,
    ) -> Result<Vec<usize>> {
        let mut best_first: Vec<usize> = match self {
            Self::Ga => {
                let design = design.ok_or_else(|| {
                    bad_input!("the GA construction needs an Eb/N0 to design for")
                })?;
                let means = ga::log_means(n, design);
                let mut order: Vec<usize> = (0..n).collect();
                order.select_nth_unstable_by(count - 1, |&a, &b| {
                    means[b].total_cmp(&means[a]).then(b.cmp(&a))
                });
                order
            }
            Self::Nr5g => {
                require!(
                    n <= nr_order::WORST_FIRST.len(),
                    "the 5G order ends at N = 1024, and N is {n}"
                );
                nr_order::WORST_FIRST
                    .iter()
                    .rev()
                    .map(|&i| usize::from(i))
                    .filter(|&i| i < n)
                    .collect()
            }
        };
        best_first.truncate(count);
        best_first.sort_unstable();
        Ok(best_first)
    }
}

impl FromStr for Construction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse::choice(text, "construction", &[("ga", &Self::Ga), ("5g", &Self::Nr5g)]).cloned()
    }
}

impl fmt::Display for Construction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ga => "ga",
            Self::Nr5g => "5g",
        })
    }
}
