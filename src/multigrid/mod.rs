//! The multigrid without: a V-cycle over meshes, and towards the bottom over degrees.

mod algebraic;
mod build;
mod cholesky;
mod point;
mod sparse;

use std::sync::Arc;

pub(crate) use algebraic::Algebraic;
pub(crate) use cholesky::Cholesky;
pub(crate) use point::PointSmoother;

use crate::{
    Method,
    cycle::{Levels, Pass, Phase, v_cycle},
    fem::{Laplace, Transfer},
    krylov::{Iteration, System},
    patch::PatchSmoother,
    simd::Real,
    vector,
};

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
    pub b: Vec<T>,
    pub x: Vec<T>,
    spare: Vec<T>,
}

/// What is done on the coarsest level.
enum Bottom<T: Real> {
    Smooth,
    Assembled(Algebraic),
    /// GMRES, preconditioned by a cycle of its own.
    Iterate(Box<Multigrid<T>>),
}

pub(crate) struct Multigrid<T: Real> {
    /// From the coarsest up.
    pub levels: Vec<Level<T>>,
    bottom: Bottom<T>,
    /// Additions and multiplications so far.
    pub operations: f64,
    /// The largest residual that a coarse solve was left with when it fell short.
    pub coarse_miss: Option<f64>,
}

impl<T: Real> Multigrid<T> {
    /// `z = scale⁻¹ · cycle(scale · r)`. The scale only serves to bring `r` within the range of `T`.
    pub fn apply_cycle<U: Real>(
        &mut self,
        r: &[U],
        z: &mut [U],
        scale: f64,
        hook: &mut impl FnMut(&Self, Phase, usize),
    ) {
        let top = self.levels.len() - 1;
        vector::set_scaled(&mut self.levels[top].b, scale, r);
        v_cycle(self, top, Pass::FromZero, hook);
        vector::set_scaled(z, 1.0 / scale, &self.levels[top].x);
    }
}

impl<T: Real> System<T> for Multigrid<T> {
    fn apply(&mut self, x: &[T], y: &mut [T]) {
        let laplace = &self.levels[self.levels.len() - 1].laplace;
        laplace.apply(x, y);
        self.operations += laplace.operations();
    }

    fn precondition(&mut self, r: &[T], z: &mut [T]) {
        self.apply_cycle(r, z, 1.0, &mut |_, _, _| {});
    }
}

impl<T: Real> Levels for Multigrid<T> {
    fn smooth(&mut self, level: usize, pass: Pass) {
        let Level { laplace, smoothing, b, x, spare, .. } = &mut self.levels[level];
        self.operations += match smoothing.as_mut().expect("a level that is smoothed has a smoother") {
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
        let [.., coarse, fine] = &mut self.levels[..=level] else { unreachable!("level 0 is not restricted") };
        fine.laplace.residual(&fine.b, &fine.x, &mut fine.spare);
        let transfer = fine.transfer.as_ref().expect("every level but the coarsest has a transfer");
        transfer.restrict(fine.laplace.space(), &fine.spare, coarse.laplace.space(), &mut coarse.b);
        // The two transfers together are about half an application.
        self.operations += 1.5 * fine.laplace.operations();
    }

    fn solve_coarsest(&mut self) {
        let Level { b, x, .. } = &mut self.levels[0];
        match &mut self.bottom {
            Bottom::Smooth => self.smooth(0, Pass::FromZero),
            Bottom::Assembled(solver) => self.operations += solver.solve(b, x),
            Bottom::Iterate(inner) => {
                // Anything less exact than the outer tolerance would make the cycle nonlinear.
                let tolerance = if size_of::<T>() == 8 { 1e-10 } else { 1e-4 };
                let method = Method { tolerance, max_iterations: 300, ..Method::default() };
                let mut iteration = Iteration::new(inner.as_mut(), &method, b.clone(), None);
                iteration.run(inner.as_mut());
                let left = iteration.residuals[iteration.steps()];
                if left > 100.0 * tolerance {
                    self.coarse_miss = Some(self.coarse_miss.map_or(left, |worst| worst.max(left)));
                }
                *x = iteration.solution();
                self.operations += std::mem::take(&mut inner.operations);
            }
        }
    }

    fn prolong(&mut self, level: usize) {
        let [.., coarse, fine] = &mut self.levels[..=level] else { unreachable!("level 0 is not prolonged to") };
        let transfer = fine.transfer.as_ref().expect("every level but the coarsest has a transfer");
        transfer.prolong(coarse.laplace.space(), &coarse.x, fine.laplace.space(), &mut fine.x);
    }
}
