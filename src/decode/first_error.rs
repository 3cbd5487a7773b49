//! Where SC first errs on the all-zero codeword.
//!
//! Until that error every partial sum is zero, so g is a plain sum and nothing feeds back: both
//! children of a node can be computed at once, in place. The first error is the first
//! information bit with a negative LLR, and a node with no negative input has none.

use fearless_simd::{f32x16, prelude::*};

use super::min_sum::{Llr, negatives};
use super::sc::Tree;
use crate::Code;
use crate::simd::{CHUNK, Chunk, Isa, dispatch};

/// The walk is the same for every frame, so it is laid out once as a list of steps.
#[derive(Clone, Copy)]
struct Step {
    action: Action,
    first: u32,
    words: u32,
}

#[derive(Clone, Copy)]
enum Action {
    /// Go to this step if no input is negative.
    SkipIfPositive(u32),
    Split,
    /// Two stages for one trip through memory.
    SplitTwice,
    /// The left child is frozen.
    RightOnly,
    /// The last five stages, with the mask of the information bits.
    Leaf(u32),
}

pub(crate) struct FirstErrorPass {
    isa: Isa,
    steps: Vec<Step>,
    work: Vec<Chunk>,
}

impl FirstErrorPass {
    pub(crate) fn new(isa: Isa, code: &Code) -> Self {
        let mut steps = Vec::new();
        plan(&Tree::new(code), 0, code.words(), &mut steps);
        Self { isa, steps, work: Chunk::zeros(code.words()) }
    }

    /// The index of the first wrong bit, if there is one.
    pub(crate) fn run(&mut self, llrs: &[Chunk]) -> Option<usize> {
        self.work.copy_from_slice(llrs);
        dispatch!(self.isa, simd => execute(simd, &self.steps, &mut self.work))
    }
}

/// A test that often fails costs more in mispredicted branches than it saves. Nodes with few
/// frozen bits have reliable inputs, so only they are tested.
fn worth_testing(tree: &Tree, first: usize, words: usize) -> bool {
    words * CHUNK - tree.unfrozen(first..first + words) <= 1
}

fn plan(tree: &Tree, first: usize, words: usize, steps: &mut Vec<Step>) {
    if tree.unfrozen(first..first + words) == 0 {
        return;
    }
    let step = |action| Step { action, first: first as u32, words: words as u32 };
    let test = worth_testing(tree, first, words).then_some(steps.len());
    steps.extend(test.map(|_| step(Action::SkipIfPositive(0))));
    let (action, children) = if words == 1 {
        (Action::Leaf(tree.code.unfrozen_mask()[first]), 0)
    } else if tree.unfrozen(first..first + words / 2) == 0 {
        (Action::RightOnly, 2)
    } else if words == 2 || worth_testing(tree, first + words / 2, words / 2) {
        (Action::Split, 2)
    } else {
        (Action::SplitTwice, 4)
    };
    steps.push(step(action));
    for child in 0..children {
        plan(tree, first + child * words / children, words / children, steps);
    }
    if let Some(test) = test {
        steps[test].action = Action::SkipIfPositive(steps.len() as u32);
    }
}

#[inline(always)]
fn execute<S: Simd>(simd: S, steps: &[Step], work: &mut [Chunk]) -> Option<usize> {
    let mut next = 0;
    while let Some(step) = steps.get(next) {
        next += 1;
        let node = &mut work[step.first as usize..][..step.words as usize];
        match step.action {
            Action::SkipIfPositive(target) => {
                if none_negative(simd, node) {
                    next = target as usize;
                }
            }
            Action::Split => split(simd, node),
            Action::SplitTwice => split_twice(simd, node),
            Action::RightOnly => right_only(simd, node),
            Action::Leaf(unfrozen) => {
                let wrong = negatives(decision_llrs(node[0].load(simd))) & unfrozen;
                if wrong != 0 {
                    return Some(step.first as usize * CHUNK + wrong.trailing_zeros() as usize);
                }
            }
        }
    }
    None
}

type Pair<S> = [f32x16<S>; 2];

#[inline(always)]
fn butterfly<S: Simd>([a0, a1]: Pair<S>, [b0, b1]: Pair<S>) -> (Pair<S>, Pair<S>) {
    ([a0.f(b0), a1.f(b1)], [a0 + b0, a1 + b1])
}

#[inline(always)]
fn halves(node: &mut [Chunk]) -> (&mut [Chunk], &mut [Chunk]) {
    node.split_at_mut(node.len() / 2)
}

#[inline(always)]
fn none_negative<S: Simd>(simd: S, node: &[Chunk]) -> bool {
    let mut lowest = f32x16::splat(simd, 0.0);
    for chunk in node {
        let [low, high] = chunk.load(simd);
        lowest = lowest.min(low.min(high));
    }
    lowest.simd_lt(0.0).all_false()
}

#[inline(always)]
fn split<S: Simd>(simd: S, node: &mut [Chunk]) {
    let (left, right) = halves(node);
    for (a, b) in left.iter_mut().zip(right) {
        let (worse, better) = butterfly(a.load(simd), b.load(simd));
        a.store(worse);
        b.store(better);
    }
}

#[inline(always)]
fn right_only<S: Simd>(simd: S, node: &mut [Chunk]) {
    let (left, right) = halves(node);
    for (a, b) in left.iter().zip(right) {
        b.store(butterfly(a.load(simd), b.load(simd)).1);
    }
}

#[inline(always)]
fn split_twice<S: Simd>(simd: S, node: &mut [Chunk]) {
    let (left, right) = halves(node);
    let ((first, second), (third, fourth)) = (halves(left), halves(right));
    for (((a, b), c), d) in first.iter_mut().zip(second).zip(third).zip(fourth) {
        let (left_upper, right_upper) = butterfly(a.load(simd), c.load(simd));
        let (left_lower, right_lower) = butterfly(b.load(simd), d.load(simd));
        let (left, right) =
            (butterfly(left_upper, left_lower), butterfly(right_upper, right_lower));
        a.store(left.0);
        b.store(left.1);
        c.store(right.0);
        d.store(right.1);
    }
}

/// Five butterflies, each followed by a perfect shuffle, leave the 32 decision LLRs in order.
#[inline(always)]
fn decision_llrs<S: Simd>([mut a, mut b]: Pair<S>) -> Pair<S> {
    for _ in 0..CHUNK.ilog2() {
        (a, b) = a.f(b).interleave(a + b);
    }
    [a, b]
}
