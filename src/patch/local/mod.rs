//! The multigrid within: a V-cycle over the degrees of one batch of patches.

mod cartesian;
mod damping;
mod harmonic;
mod harmonic_basis;
mod jacobi;
mod shear;

use std::sync::Arc;

pub(super) use damping::{lanczos_start, lower_damping};
pub(super) use shear::count_steps;

use super::{
    batch::Batch,
    gather::{Route, gather_by_cell},
    nodes::Nodes,
};
use crate::{
    Local,
    cycle::{Levels, Pass},
    fem::{DegreeTransfer, Form, Laplace},
    simd::{Pack, Real, Scratch, SimdFloat, pointwise},
};

/// The P of the step `d += ω P r`. Each ends with a diagonal scaling, which is the same for all the patches that
/// have a node and so is stored once, as a global vector.
trait LocalSmoother<T: Real>: Send + Sync {
    /// Whether P starts with that scaling too.
    fn scales_twice(&self) -> bool {
        false
    }
    /// Computes what the smoother needs of a batch, once a visit. The table is as long as a vector.
    fn prepare(&self, _batch: &Batch<T>, _nodes: &Nodes, _table: &mut [Pack<T>]) {}
    /// Applies all of P but the scalings to a residual. May use two vectors of scratch.
    fn apply(&self, batch: &Batch<T>, nodes: &Nodes, table: &[Pack<T>], values: &mut [Pack<T>], scratch: Scratch<T>);
    /// Additions and multiplications in [`Self::apply`], for one cell.
    fn operations(&self) -> usize;
}

/// What all the patches of a mesh have in common at one degree.
pub(crate) struct LocalLevel<T: Real> {
    pub laplace: Arc<Laplace<T>>,
    pub nodes: Nodes,
    /// Zero at constrained nodes, which keeps every correction zero there.
    pub scale: Vec<T>,
    smoother: Box<dyn LocalSmoother<T>>,
    /// To the level below.
    transfer: Option<DegreeTransfer<T>>,
}

impl<T: Real> LocalLevel<T> {
    pub fn new(
        laplace: Arc<Laplace<T>>,
        inverse_diagonal: Vec<T>,
        local: Local,
        below: Option<usize>,
        is_top: bool,
    ) -> Self {
        let degree = laplace.space().degree();
        let mut scale = inverse_diagonal;
        // At degree 1 a patch has one unknown, which Jacobi solves for exactly.
        let smoother: Box<dyn LocalSmoother<T>> = match if degree == 1 { Local::Jacobi } else { local } {
            Local::Jacobi => Box::new(jacobi::Jacobi),
            Local::Cartesian => Box::new(cartesian::Cartesian::new(&laplace, &mut scale)),
            Local::Harmonic => Box::new(harmonic::Harmonic::new(&laplace, &mut scale)),
        };
        let transfer = below.map(|below| DegreeTransfer::new(below, degree));
        Self { nodes: Nodes::new(laplace.space(), is_top), laplace, scale, smoother, transfer }
    }

    pub fn form(&self) -> &Form {
        &self.laplace.form
    }

    /// Additions and multiplications for one cell in one smoothing step from zero.
    fn smoothing_operations(&self) -> usize {
        self.smoother.operations() + 3 * self.nodes.count
    }

    /// Additions and multiplications for one cell on this level of a cycle from zero.
    pub fn cycle_operations(&self) -> usize {
        let (element, Some(transfer)) = (&self.laplace.element, &self.transfer) else {
            return self.smoothing_operations();
        };
        let transfers = (transfer.up.operations() + transfer.down.operations()) * element.nodes / element.n * 3 / 2;
        2 * (self.smoothing_operations() + element.laplace_operations() + element.nodes) + transfers
    }
}

/// The vectors of one level.
#[derive(Default)]
pub(crate) struct Vectors<'a, T: Real> {
    pub rhs: &'a mut [Pack<T>],
    pub solution: &'a mut [Pack<T>],
    spare: &'a mut [Pack<T>],
    pub scale: &'a mut [Pack<T>],
    table: &'a mut [Pack<T>],
    mu: &'a mut [Pack<T>],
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
        batch.blocks() * (6 * nodes.clone().sum::<usize>() + 4 * nodes.max().unwrap_or(0))
    }

    /// Gathers all that the levels need, but for the right-hand side.
    pub fn new(levels: &'a [LocalLevel<T>], batch: &'a Batch<T>, mut scratch: Scratch<'a, T>) -> Self {
        let mut vectors: [Vectors<T>; 4] = Default::default();
        let route = Route::new(batch, levels, levels.len() - 1, &mut scratch);
        for (index, (level, vectors)) in levels.iter().zip(&mut vectors).enumerate() {
            let (len, point_mu) = (batch.blocks() * level.nodes.count, &level.form().point_mu);
            let [rhs, solution, spare, scale, table] = [(); 5].map(|()| scratch.take(len));
            let mu = scratch.take(if point_mu.is_empty() { 0 } else { len });
            gather_by_cell(batch, &level.nodes, point_mu, mu);
            if index == levels.len() - 1 {
                route.gather_inner(&level.scale, scale);
            } else {
                Route::new(batch, levels, index, &mut scratch.lend()).gather_inner(&level.scale, scale);
            }
            level.smoother.prepare(batch, &level.nodes, table);
            *vectors = Vectors { rhs, solution, spare, scale, table, mu };
        }
        Self { levels, batch, vectors, route, scratch }
    }

    /// Takes `A solution` off the right-hand side.
    pub fn deduct_solution(&mut self, level: usize) {
        self.multiply(level);
        let Vectors { rhs, spare, .. } = &mut self.vectors[level];
        pointwise!(rhs, image = spare => rhs - image);
    }

    /// `spare = A solution`.
    fn multiply(&mut self, level: usize) {
        let Vectors { solution, spare, mu, .. } = &mut self.vectors[level];
        self.levels[level].laplace.element.laplace(&self.batch.shapes, mu, Some(solution), spare, self.scratch.lend());
    }

    /// `spare = P (rhs − A solution)`, but for the last scaling. With `from_zero` the solution counts as zero.
    fn precondition(&mut self, level: usize, from_zero: bool) {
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
        crate::simd::vectorised!(simd => {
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
        (level.transfer.as_ref().expect("every level but the lowest has a transfer"), level.laplace.element.dim)
    }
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
