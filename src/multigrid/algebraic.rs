//! The solve on the assembled matrix of the coarsest level, which is small or of degree 1.
//!
//! A small matrix is factored. The factor of a large one costs far more than its size, and a mesh from a file has no
//! coarser meshes, so such a matrix is first coarsened by smoothed aggregation. The solve is then inexact, but still
//! linear and symmetric.

use super::{Cholesky, sparse::Sparse};
use crate::{
    Error,
    cycle::{Levels, Pass, v_cycle},
    fem::{Laplace, Space},
    simd::Real,
};

/// So many unknowns are factored whatever the problem's size, in 2D and in 3D.
const SMALL: [f64; 2] = [10_000.0, 2000.0];
/// A coupling is strong from this share of its row's strongest. Across stretched cells that share tends to a quarter.
const STRONG: f64 = 0.3;

pub(crate) struct Algebraic {
    /// The node of each unknown.
    free: Vec<usize>,
    /// Those above the factored one, from the coarsest up.
    levels: Vec<Level>,
    factor: Cholesky,
    /// On every level, the factored one included.
    b: Vec<Vec<f64>>,
    x: Vec<Vec<f64>>,
}

struct Level {
    matrix: Sparse,
    diagonal: Vec<f64>,
    /// From the level below.
    prolongation: Sparse,
}

impl Algebraic {
    /// Whether so many unknowns are factored at once, below a level of `finest` nodes.
    pub fn is_factored(dim: usize, unknowns: f64, finest: f64) -> bool {
        unknowns <= SMALL[dim - 2] || Cholesky::is_cheap(dim, unknowns, finest)
    }

    /// Whether an accurate solve on `nodes` of this degree is best done by a factor. A cell matrix grows with the
    /// square of its nodes, and past 64 of them iterating is cheaper.
    pub fn is_direct(dim: usize, degree: usize, nodes: f64) -> bool {
        (degree + 1).pow(dim as u32) <= 64 && nodes <= SMALL[dim - 2]
    }

    /// The solver for `laplace`, at the bottom of a cycle on `finest`.
    pub fn new(laplace: &Laplace<f64>, finest: &Space) -> Result<Self, Error> {
        let space = laplace.space();
        let mut is_free = vec![1.0; space.dofs()];
        space.clear_constrained(&mut is_free);
        let free: Vec<usize> = (0..space.dofs()).filter(|&dof| is_free[dof] > 0.0).collect();

        let (mut matrix, mut levels) = (Sparse::assemble(laplace, &free), Vec::new());
        while !Self::is_factored(space.dim(), matrix.height() as f64, finest.dofs() as f64) {
            let diagonal = matrix.diagonal();
            let prolongation = prolongation(&strong_part(&matrix, &diagonal));
            let coarse = prolongation.transpose().times(&matrix.times(&prolongation));
            levels.insert(0, Level { matrix, diagonal, prolongation });
            matrix = coarse;
        }
        let matrices = [&matrix].into_iter().chain(levels.iter().map(|level| &level.matrix));
        let b: Vec<_> = matrices.map(|matrix| vec![0.0; matrix.height()]).collect();
        Ok(Self { free, factor: Cholesky::new(&matrix, space.dim())?, levels, x: b.clone(), b })
    }

    /// Returns about how many additions and multiplications it took.
    pub fn solve<T: Real>(&mut self, b: &[T], x: &mut [T]) -> f64 {
        let top = self.levels.len();
        self.b[top].iter_mut().zip(&self.free).for_each(|(value, &dof)| *value = b[dof].get());
        let passes = if top == 0 { &[Pass::FromZero][..] } else { &[Pass::FromZero, Pass::Before] };
        for &pass in passes {
            v_cycle(self, top, pass, &mut |_, _, _| {});
        }
        x.fill(T::ZERO);
        self.x[top].iter().zip(&self.free).for_each(|(&value, &dof)| x[dof] = T::of(value));
        let products =
            self.levels.iter().map(|level| 5 * level.matrix.entry_count() + 2 * level.prolongation.entry_count());
        passes.len() as f64 * (2.0 * products.map(|count| count as f64).sum::<f64>() + self.factor.operations)
    }
}

impl Levels for Algebraic {
    /// Gauss–Seidel, forwards and then backwards.
    fn smooth(&mut self, level: usize, pass: Pass) {
        let (Level { matrix, diagonal, .. }, b, x) = (&self.levels[level - 1], &self.b[level], &mut self.x[level]);
        if pass == Pass::FromZero {
            x.fill(0.0);
        }
        for i in (0..b.len()).chain((0..b.len()).rev()) {
            x[i] += (b[i] - matrix.row_times(i, x)) / diagonal[i];
        }
    }

    fn restrict(&mut self, level: usize) {
        let Level { matrix, prolongation, .. } = &self.levels[level - 1];
        self.b[level - 1].fill(0.0);
        for i in 0..matrix.height() {
            let residual = self.b[level][i] - matrix.row_times(i, &self.x[level]);
            prolongation.row(i).for_each(|(j, weight)| self.b[level - 1][j] += weight * residual);
        }
    }

    fn solve_coarsest(&mut self) {
        self.x[0].copy_from_slice(&self.b[0]);
        self.factor.solve(&mut self.x[0]);
    }

    fn prolong(&mut self, level: usize) {
        for i in 0..self.x[level].len() {
            self.x[level][i] += self.levels[level - 1].prolongation.row_times(i, &self.x[level - 1]);
        }
    }
}

/// The matrix with its weak couplings moved onto the diagonal, which keeps what it does to a constant.
fn strong_part(matrix: &Sparse, diagonal: &[f64]) -> Sparse {
    Sparse::from_rows(matrix.height(), matrix.width, |i, add| {
        let strength = |(j, a): (usize, f64)| -a / diagonal[j].sqrt();
        let least = STRONG * matrix.row(i).map(strength).fold(0.0, f64::max);
        matrix.row(i).for_each(|(j, a)| add(if strength((j, a)) > least { j } else { i }, a));
    })
}

/// A coarse unknown for each cluster of strongly coupled ones: the constant on it, after a step of Jacobi.
fn prolongation(strong: &Sparse) -> Sparse {
    let (mut cluster, mut count) = (vec![None; strong.height()], 0);
    // An unknown with no strong coupling is left to the smoother, so every cluster has two members or more.
    for i in (0..strong.height()).filter(|&i| strong.row(i).count() > 1) {
        if strong.row(i).all(|(j, _)| cluster[j].is_none()) {
            strong.row(i).for_each(|(j, _)| cluster[j] = Some(count));
            count += 1;
        }
    }
    let join = |i| {
        let neighbours = strong.row(i).filter_map(|(j, a)| Some((cluster[j]?, a)));
        neighbours.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(cluster, _)| cluster)
    };
    let cluster: Vec<Option<usize>> = (0..strong.height()).map(|i| cluster[i].or_else(|| join(i))).collect();

    Sparse::from_rows(strong.height(), count, |i, add| {
        let Some(own) = cluster[i] else { return };
        add(own, 1.0);
        // The row's absolute sum bounds the spectrum, so no eigenvalue need be estimated.
        let step = 1.5 / strong.row(i).map(|(_, a)| a.abs()).sum::<f64>();
        if step.is_finite() {
            strong.row(i).for_each(|(j, a)| cluster[j].into_iter().for_each(|other| add(other, -step * a)));
        }
    })
}
