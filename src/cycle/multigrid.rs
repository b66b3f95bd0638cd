//! A hierarchy of levels with their vectors, and one cycle on it.

use std::sync::Arc;

use super::{
    recursion::{CycleShape, Levels, Pass, Phase, run_cycle},
    roles::{CoarseSolver, Operator, Smoother, Sweeps, Transfer},
};
use crate::{simd::Real, vector};

/// A restriction and a prolongation together take about this share of the operations of the finer operator.
const TRANSFER_OPERATIONS: f64 = 0.5;

/// One level of a cycle.
pub(crate) struct Level<T: Real> {
    pub operator: Arc<dyn Operator<T>>,
    /// None where a coarse solver takes its place.
    pub smoother: Option<Box<dyn Smoother<T>>>,
    /// To the level below. None on the coarsest.
    pub transfer: Option<Box<dyn Transfer<T>>>,
    /// The right-hand side and the solution. Both are empty on the finest level, which works in the caller's vectors.
    pub b: Vec<T>,
    pub x: Vec<T>,
    /// Whether the solution has been cleared in place of smoothing, so that the residual is the right-hand side.
    is_cleared: bool,
    /// The operations that the cycles so far have spent on this level.
    pub operations: f64,
}

impl<T: Real> Level<T> {
    pub fn new(
        operator: Arc<dyn Operator<T>>,
        smoother: Option<Box<dyn Smoother<T>>>,
        transfer: Option<Box<dyn Transfer<T>>>,
    ) -> Self {
        Self { operator, smoother, transfer, b: Vec::new(), x: Vec::new(), is_cleared: false, operations: 0.0 }
    }
}

/// The order of work in a cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Schedule {
    pub shape: CycleShape,
    /// Whether the sweeps after the coarse correction run backwards. With as many sweeps before as after, that makes a
    /// V- or W-cycle symmetric.
    pub backwards_after: bool,
}

pub(crate) struct Multigrid<T: Real> {
    /// From the coarsest up.
    pub levels: Vec<Level<T>>,
    /// For each level, its sweeps before and after the coarse correction.
    pub sweeps: Vec<[usize; 2]>,
    /// Without one, the coarsest level is only smoothed.
    pub coarse_solver: Option<Box<dyn CoarseSolver<T>>>,
    pub schedule: Schedule,
    /// A work vector that all levels share.
    spare: Vec<T>,
}

impl<T: Real> Multigrid<T> {
    /// The levels come from the finest down, each with its sweeps before and after the coarse correction.
    pub fn new(
        levels: Vec<(Level<T>, [usize; 2])>,
        coarse_solver: Option<Box<dyn CoarseSolver<T>>>,
        schedule: Schedule,
    ) -> Self {
        let (mut levels, sweeps): (Vec<_>, Vec<_>) = levels.into_iter().rev().unzip();
        let (finest, coarser) = levels.split_last_mut().expect("a cycle has a level");
        for level in coarser {
            [level.b, level.x] = [(); 2].map(|()| vector::zeros(level.operator.nodes()));
        }
        let spare = vector::zeros(if finest.smoother.is_some() { finest.operator.nodes() } else { 0 });
        Self { levels, sweeps, coarse_solver, schedule, spare }
    }

    /// The number of the finest level.
    pub fn top(&self) -> usize {
        self.levels.len() - 1
    }

    /// Sets `x` by one cycle from zero.
    pub fn cycle(&mut self, b: &[T], x: &mut [T]) {
        Cycle { multigrid: self, b, x }.run(&mut |_, _, _| {});
    }

    /// The operations of all the cycles so far.
    pub fn operations(&self) -> f64 {
        self.levels.iter().map(|level| level.operations).sum()
    }

    /// The warnings of the smoothers and of the coarse solver.
    pub fn warnings(&self) -> Vec<String> {
        let smoothers = self.levels.iter().rev().flat_map(|level| &level.smoother);
        // Coarser levels would only repeat what the finest says.
        let first = smoothers.map(|smoother| smoother.warnings()).find(|warnings| !warnings.is_empty());
        first.into_iter().chain(self.coarse_solver.iter().map(|solver| solver.warnings())).flatten().collect()
    }
}

/// One running cycle: the levels, with the right-hand side and the solution of the finest.
pub(crate) struct Cycle<'a, T: Real> {
    pub multigrid: &'a mut Multigrid<T>,
    pub b: &'a [T],
    pub x: &'a mut [T],
}

/// All that a phase on one level may touch.
struct Workspace<'a, T: Real> {
    operator: &'a dyn Operator<T>,
    smoother: &'a mut Option<Box<dyn Smoother<T>>>,
    below: Option<(&'a dyn Transfer<T>, &'a mut Level<T>)>,
    coarse_solver: &'a mut Option<Box<dyn CoarseSolver<T>>>,
    b: &'a [T],
    x: &'a mut [T],
    spare: &'a mut [T],
    operations: &'a mut f64,
}

impl<T: Real> Cycle<'_, T> {
    /// Sets `x` by one cycle, calling `hook` after each phase.
    pub fn run(&mut self, hook: &mut impl FnMut(&Self, Phase, usize)) {
        run_cycle(self, self.multigrid.top(), self.multigrid.schedule.shape, Pass::FromZero, hook);
    }

    /// A level's right-hand side and solution.
    #[cfg(any(feature = "wasm", test))]
    pub fn vectors(&self, level: usize) -> (&[T], &[T]) {
        let Level { b, x, .. } = &self.multigrid.levels[level];
        if level == self.multigrid.top() { (self.b, self.x) } else { (b, x) }
    }

    fn workspace(&mut self, level: usize) -> Workspace<'_, T> {
        let is_top = level == self.multigrid.top();
        let Multigrid { levels, coarse_solver, spare, .. } = &mut *self.multigrid;
        let (Level { operator, smoother, transfer, b, x, operations, .. }, lower) =
            levels[..=level].split_last_mut().expect("the range has its end");
        let (b, x) = if is_top { (self.b, &mut *self.x) } else { (&b[..], &mut x[..]) };
        let (below, spare) = (transfer.as_deref().zip(lower.last_mut()), spare.get_mut(..b.len()).unwrap_or_default());
        Workspace { operator: &**operator, smoother, below, coarse_solver, b, x, spare, operations }
    }
}

impl<T: Real> Levels for Cycle<'_, T> {
    fn smooth(&mut self, level: usize, pass: Pass) {
        let sweeps = Sweeps {
            count: self.multigrid.sweeps[level][usize::from(pass == Pass::After)],
            from_zero: pass == Pass::FromZero,
            backwards: pass == Pass::After && self.multigrid.schedule.backwards_after,
        };
        self.multigrid.levels[level].is_cleared = sweeps.from_zero && sweeps.count == 0;
        let Workspace { smoother, b, x, spare, operations, .. } = self.workspace(level);
        match smoother {
            Some(smoother) if sweeps.count > 0 => *operations += smoother.smooth(b, x, spare, sweeps),
            _ if sweeps.from_zero => vector::clear(x),
            _ => {}
        }
    }

    fn restrict(&mut self, level: usize) {
        let is_cleared = std::mem::take(&mut self.multigrid.levels[level].is_cleared);
        let Workspace { operator, below, b, x, spare, operations, .. } = self.workspace(level);
        let (transfer, coarse) = below.expect("level 0 is not restricted");
        if !is_cleared {
            operator.residual(b, x, spare);
        }
        transfer.restrict(if is_cleared { b } else { spare }, &mut coarse.b);
        *operations += (f64::from(!is_cleared) + TRANSFER_OPERATIONS) * operator.operations();
    }

    fn solve_coarsest(&mut self) {
        let Workspace { coarse_solver, b, x, operations, .. } = self.workspace(0);
        if let Some(solver) = coarse_solver {
            *operations += solver.solve(b, x);
        } else {
            self.smooth(0, Pass::FromZero);
            self.smooth(0, Pass::After);
        }
    }

    fn prolong(&mut self, level: usize) {
        let Workspace { below, x, .. } = self.workspace(level);
        let (transfer, coarse) = below.expect("level 0 is not prolonged to");
        transfer.prolong(&coarse.x, x);
    }
}
