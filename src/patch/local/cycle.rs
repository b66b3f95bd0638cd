//! The local cycle on one batch of patches.

use super::{level::LocalLevel, shear};
use crate::{
    cycle::{Levels, Pass},
    fem::DegreeTransfer,
    patch::{batch::Batch, gather::Route},
    simd::{Pack, Real, Scratch, SimdFloat, pointwise, vectorised},
};

/// The vectors of one level.
#[derive(Default)]
pub(crate) struct Vectors<'a, T: Real> {
    pub rhs: &'a mut [Pack<T>],
    pub solution: &'a mut [Pack<T>],
    pub(super) spare: &'a mut [Pack<T>],
    pub scale: &'a mut [Pack<T>],
    table: &'a mut [Pack<T>],
    /// What the cells store at their quadrature points.
    points: &'a mut [Pack<T>],
}

/// One visit to a batch.
pub(crate) struct LocalCycle<'a, T: Real> {
    pub levels: &'a [LocalLevel<T>],
    pub batch: &'a Batch<T>,
    pub vectors: [Vectors<'a, T>; 4],
    /// To the top level's fields.
    pub(in crate::patch) route: Route<'a, T>,
    pub scratch: Scratch<'a, T>,
}

impl<'a, T: Real> LocalCycle<'a, T> {
    /// The packs of scratch that a visit takes.
    pub fn room(levels: &[LocalLevel<T>], batch: &Batch<T>) -> usize {
        let nodes = levels.iter().map(|level| level.nodes.count);
        (5 * batch.blocks() + batch.coefficients.tensors) * nodes.clone().sum::<usize>()
            + 5 * batch.blocks() * nodes.max().unwrap_or(0)
    }

    /// Gathers all that the levels need, but for the right-hand side.
    pub fn new(levels: &'a [LocalLevel<T>], batch: &'a Batch<T>, mut scratch: Scratch<'a, T>) -> Self {
        let mut vectors: [Vectors<T>; 4] = Default::default();
        let route = route_to(levels, levels.len() - 1, batch, &mut scratch);
        for (index, (level, vectors)) in levels.iter().zip(&mut vectors).enumerate() {
            let len = batch.blocks() * level.nodes.count;
            let [rhs, solution, spare, scale, table] = [(); 5].map(|()| scratch.take(len));
            let points = scratch.take(batch.coefficients.tensors * level.nodes.count);
            level.operator.element.gather_points(&level.operator.form, &batch.coefficients, |k| batch.slots[k], points);
            if index == levels.len() - 1 {
                route.gather_inner(&level.scale, scale);
            } else {
                route_to(levels, index, batch, &mut scratch.lend()).gather_inner(&level.scale, scale);
            }
            level.smoother.prepare(batch, &level.nodes, table);
            *vectors = Vectors { rhs, solution, spare, scale, table, points };
        }
        Self { levels, batch, vectors, route, scratch }
    }

    /// `rhs −= A solution`.
    pub fn deduct_solution(&mut self, level: usize) {
        self.multiply(level);
        let Vectors { rhs, spare, .. } = &mut self.vectors[level];
        pointwise!(rhs, image = spare => rhs - image);
    }

    /// `spare = A solution`.
    pub(super) fn multiply(&mut self, level: usize) {
        let Vectors { solution, spare, points, .. } = &mut self.vectors[level];
        let coefficients = self.batch.coefficients.with(points);
        self.levels[level].operator.element.apply_on_threads(coefficients, solution, spare, self.scratch.lend());
    }

    /// `spare = P (rhs − A solution)`, but for the last scaling. With `from_zero` the solution counts as zero.
    pub(super) fn precondition(&mut self, level: usize, from_zero: bool) {
        if !from_zero {
            self.multiply(level);
        }
        let LocalLevel { nodes, smoother, .. } = &self.levels[level];
        let Vectors { rhs, spare, scale, table, .. } = &mut self.vectors[level];
        match (from_zero, smoother.scales_twice()) {
            (true, false) => spare.copy_from_slice(rhs),
            (true, true) => pointwise!(spare, rhs = rhs, scale = scale => rhs * scale),
            (false, false) => pointwise!(spare, rhs = rhs => rhs - spare),
            (false, true) => pointwise!(spare, rhs = rhs, scale = scale => (rhs - spare) * scale),
        }
        smoother.apply(self.batch, nodes, table, spare, self.scratch.lend());
    }

    /// `solution += weight ω P (rhs − A solution)`.
    fn step(&mut self, level: usize, pass: Pass, weight: f64) {
        self.precondition(level, pass == Pass::FromZero);
        let (Vectors { solution, spare, scale, .. }, nodes) =
            (&mut self.vectors[level], self.levels[level].nodes.count);
        let damping = &self.batch.damping[level * self.batch.blocks()..];
        vectorised!(simd => {
            let steps = spare.chunks_exact(nodes).zip(scale.chunks_exact(nodes)).zip(damping);
            for (solution, ((step, scale), omega)) in solution.chunks_exact_mut(nodes).zip(steps) {
                let omega = omega.load(simd) * T::of(weight);
                for (d, (step, scale)) in solution.iter_mut().zip(step.iter().zip(scale)) {
                    let step = step.load(simd) * scale.load(simd);
                    d.store(if pass == Pass::FromZero { step * omega } else { step.mul_add(omega, d.load(simd)) });
                }
            }
        });
    }

    fn transfer(&self, level: usize) -> (&'a DegreeTransfer<T>, usize) {
        let level = &self.levels[level];
        (level.transfer.as_ref().expect("every level but the lowest has a transfer"), level.operator.element.dim)
    }
}

/// Where the nodes of a batch are in the fields of one of the levels.
pub(super) fn route_to<'a, T: Real>(
    levels: &'a [LocalLevel<T>],
    level: usize,
    batch: &'a Batch<T>,
    scratch: &mut Scratch<'a, T>,
) -> Route<'a, T> {
    Route::new(batch, (level, levels[level].space(), &levels[level].nodes), scratch)
}

impl<T: Real> Levels for LocalCycle<'_, T> {
    fn smooth(&mut self, level: usize, pass: Pass) {
        self.step(level, pass, 1.0);
    }

    fn restrict(&mut self, level: usize) {
        self.multiply(level);
        let ((transfer, dim), (coarse, fine)) = (self.transfer(level), self.vectors.split_at_mut(level));
        let Vectors { rhs, spare, .. } = &mut fine[0];
        pointwise!(spare, rhs = rhs => rhs - spare);
        transfer.down.apply_to_all_axes(dim, spare, coarse[level - 1].rhs, self.scratch.lend());
    }

    fn solve_coarsest(&mut self) {
        for (index, &weight) in shear::weights(self.batch.steps).iter().enumerate() {
            self.step(0, if index == 0 { Pass::FromZero } else { Pass::Before }, weight);
        }
    }

    fn prolong(&mut self, level: usize) {
        let ((transfer, dim), (coarse, fine)) = (self.transfer(level), self.vectors.split_at_mut(level));
        let Vectors { solution, spare, .. } = &mut fine[0];
        transfer.up.apply_to_all_axes(dim, coarse[level - 1].solution, spare, self.scratch.lend());
        pointwise!(solution, correction = spare => solution + correction);
    }
}
