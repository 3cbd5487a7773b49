//! Gauss–Legendre quadrature. The `gauss-quad` crate is only the tests' oracle, since it brings a
//! linear-algebra library that would lengthen the simulator's build by a tenth.

use std::f64::consts::PI;
use std::sync::LazyLock;

const NODES: usize = 48;
/// Each step doubles the digits of a guess that starts with three.
const NEWTON_STEPS: usize = 5;

static NODES_AND_WEIGHTS: LazyLock<[(f64, f64); NODES]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let mut node = -libm::cos(PI * (index as f64 + 0.75) / (NODES as f64 + 0.5));
        for _ in 0..NEWTON_STEPS {
            let (value, slope) = legendre(node);
            node -= value / slope;
        }
        let (_, slope) = legendre(node);
        (node, 2.0 / ((1.0 - node) * (1.0 + node) * slope * slope))
    })
});

/// The Legendre polynomial of degree [`NODES`], and its derivative.
fn legendre(x: f64) -> (f64, f64) {
    let (previous, value) = (1..NODES).fold((1.0, x), |(previous, value), degree| {
        let degree = degree as f64;
        (value, ((2.0 * degree + 1.0) * x * value - degree * previous) / (degree + 1.0))
    });
    (value, NODES as f64 * (previous - x * value) / ((1.0 - x) * (1.0 + x)))
}

/// The integral of a smooth function over `[from, to]`.
pub(crate) fn integrate(from: f64, to: f64, mut integrand: impl FnMut(f64) -> f64) -> f64 {
    let (middle, half_width) = (0.5 * (from + to), 0.5 * (to - from));
    let terms = NODES_AND_WEIGHTS.iter();
    half_width
        * terms.map(|(node, weight)| weight * integrand(middle + half_width * node)).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn the_rule_is_the_tabulated_one() {
        let oracle = gauss_quad::GaussLegendre::new(NODES.try_into().unwrap());
        let mut expected = oracle.as_node_weight_pairs().to_vec();
        expected.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert_eq!(expected.len(), NODES);
        for (ours, theirs) in NODES_AND_WEIGHTS.iter().zip(expected) {
            assert_abs_diff_eq!(ours.0, theirs.0, epsilon = 1e-15);
            assert_abs_diff_eq!(ours.1, theirs.1, epsilon = 1e-15);
        }
    }

    #[test]
    fn the_negative_arch_of_a_sine_has_area_two() {
        assert_abs_diff_eq!(integrate(PI, 2.0 * PI, libm::sin), -2.0, epsilon = 1e-14);
    }
}
