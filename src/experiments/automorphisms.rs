//! What an automorphism ensemble gains on GA's codes as they grow, and on codes built for it.

use super::kit::claim::AGREEMENT_LIMIT;
use super::kit::params::CodeParams;
use super::kit::prelude::*;
use crate::channel::EbN0Db;
use crate::code::automorphism::block_profile;
use crate::code::{CodeSpec, Construction};
use crate::decode::Decoder;
use crate::sim::{Sampler, Stop};
use crate::theory::{BitChannel, ga_bler};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Automorphisms {
    cases: List<Case>,
    designed_cases: List<Case>,
    ensemble: Count,
    stop: Budget,
    /// SC on GA's code is importance-sampled where GA puts its BLER below this.
    sampled_below: Option<Positive>,
    long_from_n: Count,
    /// The share of SC's errors below which a gain has faded.
    faded: Positive,
    published: Published,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Published {
    code: CodeParams,
    /// Behind each of its points.
    errors: Positive,
    bler: List<(EbN0Db, Positive)>,
    stop: Budget,
}

record! {
    pub(crate) struct Row: PointRow {
        designed: bool,
        long: bool,
        /// The sizes of the blocks of index bits that may be mixed, from the lowest.
        profile: String,
        largest_block: usize,
        frames: u64,
        sc_bler: Estimate,
        bler: Estimate,
        over_sc: Estimate,
        /// Over SC's BLER on GA's code of the same size, on the same channel.
        over_ga_sc: Estimate,
    }

    pub(crate) struct Match: PointRow {
        bler: Estimate,
        published: Estimate,
        z: f64,
    }
}

tables! {
    pub(crate) struct Results {
        data: Row = "automorphisms",
        matches: Match = "automorphisms_published",
    }
}

impl Automorphisms {
    fn row(&self, simulator: &Simulator, point: &OperatingPoint, designed: bool) -> Result<Row> {
        let sc = simulator.bler(point, &Decoder::sc(), self.stop.at(point))?;
        let same_frames = Stop::new(u64::MAX, sc.frames.max(1))?;
        let bler = Estimate::from(
            simulator.bler(point, &Decoder::ae_sc(self.ensemble.size())?, same_frames)?.bler(),
        );
        let by_ga = CodeSpec::clone(point.code().spec()).with_construction(Construction::Ga);
        let by_ga = OperatingPoint::new(&by_ga, point.ebn0())?;
        let expected = ga_bler(&BitChannel::all(by_ga.code(), by_ga.noise_variance()));
        let is_rare = self.sampled_below.is_some_and(|limit| expected < limit.0);
        let ga_sc = simulator.with_sampler(is_rare.then_some(Sampler::Importance)).bler(
            &by_ga,
            &Decoder::sc(),
            self.stop.at(point),
        )?;
        let profile = block_profile(point.code());
        Ok(Row {
            start: point.row(),
            designed,
            long: point.code().n() >= self.long_from_n.size(),
            profile: profile.iter().map(u32::to_string).collect::<Vec<_>>().join(" "),
            largest_block: profile.into_iter().max().unwrap_or(1) as usize,
            frames: sc.frames,
            sc_bler: sc.bler().into(),
            bler,
            over_sc: bler.over(sc.bler().into()),
            over_ga_sc: bler.over(ga_sc.bler().into()),
        })
    }
}

impl Experiment for Automorphisms {
    type Tables = Results;

    fn check(&self) -> Result<()> {
        Decoder::ae_sc(self.ensemble.size()).map(drop).map_err(at_key("ensemble"))
    }

    fn can_shard(&self) -> bool {
        false
    }

    fn measure(&self, simulator: &Simulator) -> Result<Results> {
        let mut rows = Vec::new();
        for (cases, designed) in [(&self.cases, false), (&self.designed_cases, true)] {
            for point in points(cases)? {
                rows.push(self.row(simulator, &point, designed)?);
            }
        }
        let Published { code, errors, bler, stop } = &self.published;
        let compare = |&(ebn0, Positive(theirs)): &(EbN0Db, Positive)| {
            let point = OperatingPoint::new(&code.0, ebn0)?;
            let bler = Estimate::from(
                simulator
                    .bler(&point, &Decoder::ae_sc(self.ensemble.size())?, stop.at(&point))?
                    .bler(),
            );
            let published = Estimate::normal(theirs, theirs * ((1.0 - theirs) / errors.0).sqrt());
            let difference = bler.minus(published);
            Ok(Match {
                start: point.row(),
                bler,
                published,
                z: difference.value / difference.standard_error(),
            })
        };
        Ok(Results { data: rows.into(), matches: bler.iter().map(compare).collect::<Result<_>>()? })
    }

    fn claims(&self, Results { data, matches }: &Results) -> Vec<Claim> {
        let (long, designed) = (
            data.only(|c| c.designed, false).only(|c| c.long, true),
            data.only(|c| c.designed, true),
        );
        let kept = 1.0 - self.faded.0;
        let measured = |rows: &Table<Row>| {
            format!("its BLER is {} times SC's", span(rows.reals(|r| r.over_sc)))
        };
        vec![
            Claim::paper(
                statements::AUTOMORPHISMS_FADE,
                format!(
                    "On GA's codes of {} bits or more, an ensemble gains next to nothing",
                    self.long_from_n.0
                ),
            )
            .measured(measured(&long))
            .judged(
                format!("at least {kept} times"),
                long.estimates(|r| r.over_sc),
                |ratio| Check::at_least(ratio, kept),
            ),
            Claim::ours("On codes that are built for it, an ensemble does gain over SC")
                .measured(measured(&designed))
                .judged(
                    format!("at most {kept} times"),
                    designed.estimates(|r| r.over_sc),
                    |ratio| Check::at_most(ratio, kept),
                ),
            Claim::ours("Our ensemble gives the published curve")
                .measured(format!(
                    "the two differ by {} standard errors",
                    span(matches.reals(|r| r.z))
                ))
                .judged(
                    format!("within {AGREEMENT_LIMIT} standard errors"),
                    matches.reals(|r| r.z),
                    Check::agrees,
                ),
        ]
    }

    fn figures(&self, Results { data, matches }: &Results) -> Vec<Figure> {
        let gains =
            Panel::new(
                "What the ensemble leaves",
                Axis::length(),
                Axis::linear("BLER / SC's on the same code").from(0.0),
            )
            .each(data.groups(|c| [c.designed]), |rows| {
                [Series::marks(rows, |r| (r.n, r.over_sc), Marker::Point)
                    .label(if rows[0].designed { "built for symmetry" } else { "GA" })]
            })
            .with([Series::level(1.0, Line::Dotted)]);
        let published = Panel::new(matches.code_label(), Axis::ebn0(), Axis::log("BLER")).with([
            Series::measured(matches, |r| (r.ebn0_db, r.bler)).ink(Ink::Colour(2)).label("ae-sc"),
            Series::marks(matches, |r| (r.ebn0_db, r.published), Marker::Ring).label("published"),
        ]);
        vec![Figure::new(
            "automorphisms",
            "An ensemble of SC decoders against the length, and against a published curve, with 95% intervals.",
            [gains, published],
        )]
    }
}
