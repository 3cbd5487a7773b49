//! The law of a node's inputs on the lattice, and how to draw two of them given their f or their g.

use super::draw::{BLOCK, Uniforms, dot};

pub(super) struct Law {
    /// The lowest value that has a mass.
    low: i32,
    masses: Vec<f64>,
    /// The mass of each value and of all beyond it, away from zero. Summing from the outside keeps
    /// the digits of a far tail.
    tails: Vec<f64>,
}

impl Law {
    /// `masses` have zero in the middle.
    pub(super) fn new(masses: &[f64]) -> Self {
        let first = masses.iter().position(|&mass| mass > 0.0).unwrap_or(0);
        let last = masses.iter().rposition(|&mass| mass > 0.0).unwrap_or(0);
        let (zero, mut tails) = (masses.len() / 2, masses.to_vec());
        (1..zero).for_each(|i| tails[i] += tails[i - 1]);
        (zero + 1..2 * zero).rev().for_each(|i| tails[i] += tails[i + 1]);
        Self {
            low: first as i32 - zero as i32,
            masses: masses[first..=last].into(),
            tails: tails[first..=last].into(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.masses[..]) + size_of_val(&self.tails[..])
    }

    fn high(&self) -> i32 {
        self.low + self.masses.len() as i32 - 1
    }

    pub(super) fn mass(&self, value: i32) -> f64 {
        self.masses.get((value - self.low) as usize).copied().unwrap_or(0.0)
    }

    /// The weights of its own values, from those of all values from −`top` up.
    fn own<'a>(&self, weights: &'a [f64]) -> &'a [f64] {
        &weights[(self.low + weights.len() as i32 / 2) as usize..]
    }

    pub(super) fn mean_of(&self, weights: &[f64]) -> f64 {
        self.masses.iter().zip(self.own(weights)).map(|(mass, weight)| mass * weight).sum()
    }

    /// A value, in proportion to its mass times its weight. `mean` is that of the weights.
    pub(super) fn draw_weighted(&self, weights: &[f64], mean: f64, uniforms: &mut Uniforms) -> i32 {
        let (masses, weights) = (&self.masses[..], self.own(weights));
        let block = |first: usize| dot(|i| masses[first..][..BLOCK][i], &weights[first..]);
        let mass = |i: usize| masses[i] * weights[i];
        let each = |first: usize| std::array::from_fn(|i| mass(first + i));
        self.low + uniforms.choose_in_blocks(mean, masses.len(), block, each, mass) as i32
    }

    /// For a node that has no children, whose outputs would need its tails.
    pub(super) fn without_tails(self) -> Self {
        Self { tails: Vec::new(), ..self }
    }

    /// P(`sign`·X ≥ `least`), for `least` ≥ 1.
    fn tail(&self, sign: i32, least: i32) -> f64 {
        let start = if sign > 0 { least.max(self.low) } else { (-least).min(self.high()) };
        self.tails.get((start - self.low) as usize).copied().unwrap_or(0.0)
    }

    /// X, given that event.
    fn draw_tail(&self, sign: i32, least: i32, uniforms: &mut Uniforms) -> i32 {
        let level = self.tail(sign, least) * uniforms.next();
        // A search of the whole side always takes as many steps, so its end is predicted.
        if sign > 0 {
            let nearest = self.low.max(1);
            let beyond = &self.tails[(nearest - self.low) as usize + 1..];
            least.max(nearest + beyond.partition_point(|&tail| tail > level) as i32)
        } else {
            let beyond = &self.tails[..(self.high().min(-1) - self.low) as usize];
            (-least).min(self.low + beyond.partition_point(|&tail| tail <= level) as i32)
        }
    }

    /// Two independent values, given that their f is `output`.
    pub(super) fn given_f(&self, output: i32, uniforms: &mut Uniforms) -> (i32, i32) {
        let magnitude = output.abs();
        // One has the output's magnitude, and the other is larger, or as large with either sign.
        // A larger one could be either input, so it counts twice.
        let signs = if output == 0 {
            [(1, 1), (1, -1)]
        } else {
            [(1, output.signum()), (-1, -output.signum())]
        };
        let equal =
            signs.map(|(own, other)| self.mass(own * magnitude) * self.mass(other * magnitude));
        let equal = if output == 0 { [equal[0], 0.0] } else { equal };
        let larger = signs
            .map(|(own, other)| 2.0 * self.mass(own * magnitude) * self.tail(other, magnitude + 1));
        let case = uniforms.choose_among([larger[0], larger[1], equal[0], equal[1]]).unwrap_or(2);
        let (own, other) = signs[case % 2];
        let other = if case < 2 {
            self.draw_tail(other, magnitude + 1, uniforms)
        } else {
            other * magnitude
        };
        either_way(own * magnitude, other, uniforms)
    }

    /// Two independent values, given that their sum, which saturates at ±`top`, is `output`. That
    /// has the probability `total`.
    pub(super) fn given_g(
        &self,
        output: i32,
        total: f64,
        top: i32,
        uniforms: &mut Uniforms,
    ) -> (i32, i32) {
        if output.abs() == top {
            return self.given_saturation(output.signum(), total, top, uniforms);
        }
        // The pairs are taken outwards from the most even, where most of the mass lies.
        let (lower, upper) = (output >> 1, output - (output >> 1));
        let below = self.masses.get(..=(lower - self.low) as usize).unwrap_or_default();
        let above = self.masses.get((upper - self.low) as usize..).unwrap_or_default();
        // An even split is one pair, and any other is two.
        let doubled =
            if lower == upper { below.last().map_or(0.0, |mass| mass * mass) } else { 0.0 };
        let block = |first: usize| {
            let inner = &below[below.len() - first - BLOCK..][..BLOCK];
            2.0 * dot(|i| inner[BLOCK - 1 - i], &above[first..])
                - if first == 0 { doubled } else { 0.0 }
        };
        let mass = |apart: usize| {
            2.0 * below[below.len() - 1 - apart] * above[apart]
                - if apart == 0 { doubled } else { 0.0 }
        };
        let each = |first: usize| {
            let (inner, outer) =
                (&below[below.len() - first - BLOCK..][..BLOCK], &above[first..][..BLOCK]);
            let mut masses = std::array::from_fn(|i| 2.0 * inner[BLOCK - 1 - i] * outer[i]);
            masses[0] -= if first == 0 { doubled } else { 0.0 };
            masses
        };
        let apart =
            uniforms.choose_in_blocks(total, below.len().min(above.len()), block, each, mass)
                as i32;
        either_way(lower - apart, upper + apart, uniforms)
    }

    fn given_saturation(
        &self,
        sign: i32,
        total: f64,
        top: i32,
        uniforms: &mut Uniforms,
    ) -> (i32, i32) {
        let reaches = |missing: i32| {
            if missing > 0 { self.tail(sign, missing) } else { self.tail(sign, 1) + self.mass(0) }
        };
        let firsts =
            (0..=top).rev().map(|first| (first, self.mass(sign * first) * reaches(top - first)));
        let first = uniforms.choose(total, firsts).unwrap_or(top);
        let is_zero = first == top && uniforms.next() * reaches(0) < self.mass(0);
        (
            sign * first,
            if is_zero { 0 } else { self.draw_tail(sign, (top - first).max(1), uniforms) },
        )
    }
}

fn either_way(a: i32, b: i32, uniforms: &mut Uniforms) -> (i32, i32) {
    std::hint::select_unpredictable(uniforms.below(2) == 0, (a, b), (b, a))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::stream::StreamKey;

    /// On a lattice so small that every pair of inputs can be listed.
    #[test]
    fn each_pair_is_drawn_as_often_as_it_occurs_given_its_output() {
        const TOP: i32 = 3;
        const DRAWS: usize = 40_000;
        let mut uniforms = Uniforms::new(StreamKey::new(1));
        let f: fn(i32, i32) -> i32 = |a, b| a.signum() * b.signum() * a.abs().min(b.abs());
        let g: fn(i32, i32) -> i32 = |a, b| (a + b).clamp(-TOP, TOP);
        let laws = [
            [0.05, 0.1, 0.07, 0.13, 0.3, 0.2, 0.15],
            [0.0, 0.0, 0.0, 0.0, 0.0, 0.4, 0.6],
            [0.0, 0.2, 0.0, 0.5, 0.3, 0.0, 0.0],
        ];
        for (law, (is_g, function)) in laws
            .iter()
            .flat_map(|masses| [(false, f), (true, g)].map(|case| (Law::new(masses), case)))
        {
            for output in -TOP..=TOP {
                let pairs = (-TOP..=TOP).flat_map(|a| (-TOP..=TOP).map(move |b| (a, b)));
                let mass =
                    |(a, b)| if function(a, b) == output { law.mass(a) * law.mass(b) } else { 0.0 };
                let total: f64 = pairs.clone().map(mass).sum();
                if total == 0.0 {
                    continue;
                }
                let mut draw = || {
                    if is_g {
                        law.given_g(output, total, TOP, &mut uniforms)
                    } else {
                        law.given_f(output, &mut uniforms)
                    }
                };
                let drawn: Vec<(i32, i32)> = (0..DRAWS).map(|_| draw()).collect();
                for pair in pairs {
                    let (seen, expected) = (
                        drawn.iter().filter(|&&other| other == pair).count(),
                        DRAWS as f64 * mass(pair) / total,
                    );
                    assert!(
                        (seen as f64 - expected).abs() <= 4.5 * expected.sqrt(),
                        "{pair:?} for {output}: {seen}, {expected}"
                    );
                }
            }
        }
    }
}
