//! The multigrid without: a V-cycle over meshes, and towards the bottom over degrees.

mod algebraic;
mod build;
mod cholesky;
mod outline;
mod point;
mod sparse;

use std::sync::Arc;

pub(crate) use algebraic::Algebraic;
pub(crate) use cholesky::Cholesky;
pub(crate) use outline::{Count, Floor, Outline, Rung};
pub(crate) use point::PointSmoother;

use crate::{
    Method,
    cycle::{Levels, Pass, Phase, v_cycle},
    fem::{Laplace, Transfer},
    krylov::{Iteration, System},
    patch::PatchSmoother,
    simd::Real,
};

/// The most steps of a GMRES on level 1.
pub(crate) const COARSE_STEPS: usize = 300;

pub(crate) enum Smoothing<T: Real> {
    Patch {
        smoother: PatchSmoother<T>,
        sweeps: usize,
        /// Whether sweeps after the coarse correction run backwards, which makes the cycle symmetric.
        mirrored: bool,
    },
    Point(PointSmoother<T>),
}

pub(crate) struct Level<T: Real> {
    pub laplace: Arc<Laplace<T>>,
    /// None on the coarsest level, unless smoothing is all that is done there.
    pub smoothing: Option<Smoothing<T>>,
    /// To the level below.
    pub transfer: Option<Transfer<T>>,
    /// Both are empty on the finest level, which works in the caller's vectors.
    pub b: Vec<T>,
    pub x: Vec<T>,
}

/// A [`Floor`], set up.
enum Bottom<T: Real> {
    Smooth,
    Assembled(Algebraic),
    Iterate { inner: Box<Multigrid<T>>, restart: Option<usize> },
}

pub(crate) struct Multigrid<T: Real> {
    /// From the coarsest up.
    pub levels: Vec<Level<T>>,
    bottom: Bottom<T>,
    /// For whichever level is at work.
    spare: Vec<T>,
    pub tally: Tally,
}

/// What the cycles so far have taken.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    /// Additions and multiplications.
    pub operations: f64,
    /// The most steps of one coarse solve.
    pub coarse_steps: usize,
    /// The largest residual that a coarse solve was left with when it fell short.
    pub coarse_miss: Option<f64>,
}

/// The levels at work on one equation of the finest.
pub(crate) struct Cycle<'a, T: Real> {
    pub multigrid: &'a mut Multigrid<T>,
    pub b: &'a [T],
    pub x: &'a mut [T],
}

impl<T: Real> Cycle<'_, T> {
    /// Sets `x` by one V-cycle, calling `hook` after each phase.
    pub fn run(&mut self, hook: &mut impl FnMut(&Self, Phase, usize)) {
        v_cycle(self, self.multigrid.levels.len() - 1, Pass::FromZero, hook);
    }

    /// A level's right-hand side and solution.
    pub fn held(&self, level: usize) -> (&[T], &[T]) {
        let Level { b, x, .. } = &self.multigrid.levels[level];
        if level + 1 == self.multigrid.levels.len() { (self.b, self.x) } else { (b, x) }
    }

    fn at(&mut self, level: usize) -> At<'_, T> {
        let Multigrid { levels, bottom, spare, .. } = &mut *self.multigrid;
        let is_top = level + 1 == levels.len();
        let (Level { laplace, smoothing, transfer, b, x }, lower) =
            levels[..=level].split_last_mut().expect("the range has its end");
        let (b, x) = if is_top { (self.b, &mut *self.x) } else { (&b[..], &mut x[..]) };
        At {
            laplace,
            smoothing,
            below: transfer.as_ref().zip(lower.last_mut()),
            bottom,
            spare: &mut spare[..b.len()],
            b,
            x,
        }
    }
}

/// All that a phase on one level may touch.
struct At<'a, T: Real> {
    laplace: &'a Laplace<T>,
    smoothing: &'a mut Option<Smoothing<T>>,
    below: Option<(&'a Transfer<T>, &'a mut Level<T>)>,
    bottom: &'a mut Bottom<T>,
    b: &'a [T],
    x: &'a mut [T],
    spare: &'a mut [T],
}

impl<T: Real> System<T> for Multigrid<T> {
    fn apply(&mut self, x: &[T], y: &mut [T]) {
        let laplace = &self.levels[self.levels.len() - 1].laplace;
        laplace.apply(x, y);
        self.tally.operations += laplace.operations();
    }

    fn precondition(&mut self, r: &[T], z: &mut [T]) {
        Cycle { multigrid: self, b: r, x: z }.run(&mut |_, _, _| {});
    }
}

impl<T: Real> Levels for Cycle<'_, T> {
    fn smooth(&mut self, level: usize, pass: Pass) {
        let At { laplace, smoothing, b, x, spare, .. } = self.at(level);
        self.multigrid.tally.operations += match smoothing.as_mut().expect("a level that is smoothed has a smoother") {
            Smoothing::Patch { smoother, sweeps, mirrored } => {
                for sweep in 0..*sweeps {
                    smoother.sweep(b, x, pass == Pass::FromZero && sweep == 0, *mirrored && pass == Pass::After);
                }
                *sweeps as f64 * smoother.operations()
            }
            Smoothing::Point(smoother) => smoother.smooth(laplace, b, x, spare, pass == Pass::FromZero),
        };
    }

    fn restrict(&mut self, level: usize) {
        let At { laplace, below, b, x, spare, .. } = self.at(level);
        let (transfer, coarse) = below.expect("level 0 is not restricted");
        laplace.residual(b, x, spare);
        transfer.restrict(laplace.space(), spare, coarse.laplace.space(), &mut coarse.b);
        // The two transfers together are about half an application.
        self.multigrid.tally.operations += 1.5 * laplace.operations();
    }

    fn solve_coarsest(&mut self) {
        let At { bottom, b, x, .. } = self.at(0);
        match bottom {
            Bottom::Smooth => self.smooth(0, Pass::FromZero),
            Bottom::Assembled(solver) => self.multigrid.tally.operations += solver.solve(b, x),
            Bottom::Iterate { inner, restart } => {
                // Anything less exact than the outer tolerance would make the cycle nonlinear.
                let tolerance = if size_of::<T>() == 8 { 1e-10 } else { 1e-4 };
                let method = Method { tolerance, max_iterations: COARSE_STEPS, restart: *restart, ..Method::default() };
                let mut iteration = Iteration::new(inner.as_mut(), &method, b.to_vec(), None);
                iteration.run(inner.as_mut());
                x.copy_from_slice(&iteration.solution());
                let (operations, tally) = (std::mem::take(&mut inner.tally.operations), &mut self.multigrid.tally);
                tally.operations += operations;
                tally.coarse_steps = tally.coarse_steps.max(iteration.steps());
                let left = iteration.residuals[iteration.steps()];
                if left > 100.0 * tolerance {
                    tally.coarse_miss = Some(tally.coarse_miss.map_or(left, |worst| worst.max(left)));
                }
            }
        }
    }

    fn prolong(&mut self, level: usize) {
        let At { laplace, below, x, .. } = self.at(level);
        let (transfer, coarse) = below.expect("level 0 is not prolonged to");
        transfer.prolong(coarse.laplace.space(), &coarse.x, laplace.space(), x);
    }
}
