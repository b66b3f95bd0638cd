//! The exact solve at the very bottom, by a sparse factor.

use faer::{
    ColMut, Side,
    linalg::solvers::Solve,
    sparse::{
        SparseColMat, Triplet,
        linalg::{LltError, solvers::Llt},
    },
};

use super::sparse::Sparse;
use crate::Error;

pub(crate) struct Cholesky {
    /// None if there is no unknown.
    factor: Option<Llt<u32, f64>>,
    /// About how many additions and multiplications a solve takes.
    pub operations: f64,
}

impl Cholesky {
    /// Whether factoring so many unknowns costs little beside solving for `finest` nodes.
    pub fn is_cheap(dim: usize, unknowns: f64, finest: f64) -> bool {
        // Ordering and assembly grow linearly; the factor like n^1.5 in 2D and n² in 3D.
        let growth = if dim == 2 { unknowns.sqrt() / 10.0 } else { unknowns / 50.0 };
        unknowns * (20.0 + growth) <= finest
    }

    /// About how many entries the factor of `n` unknowns has.
    pub fn fill(dim: usize, n: f64) -> f64 {
        if dim == 2 { 4.0 * n * (n + 1.0).log2() } else { 10.0 * n * n.cbrt() }
    }

    /// `dim` is that of the mesh, and only serves to estimate the work.
    pub(super) fn new(matrix: &Sparse, dim: usize) -> Result<Self, Error> {
        let size = matrix.height();
        let lower =
            |i| matrix.row(i).filter(move |&(j, _)| j <= i).map(move |(j, a)| Triplet::new(i as u32, j as u32, a));
        let entries: Vec<_> = (0..size).flat_map(lower).collect();
        let refuse = |cause: String| {
            Error::Input(format!("the coarsest matrix, of {size} unknowns, cannot be factored: {cause}"))
        };
        let factor = (size > 0).then(|| {
            let matrix =
                SparseColMat::try_new_from_triplets(size, size, &entries).map_err(|e| refuse(e.to_string()))?;
            matrix.sp_cholesky(Side::Lower).map_err(|error| match error {
                LltError::Numeric(_) => refuse("it is singular to rounding; does μ vary too much?".into()),
                other => refuse(other.to_string()),
            })
        });
        // Two triangular solves, with the fill that nested dissection leaves on a regular mesh.
        let fill = Self::fill(dim, size as f64);
        Ok(Self { factor: factor.transpose()?, operations: 4.0 * fill })
    }

    /// Replaces a right-hand side by its solution.
    pub fn solve(&self, values: &mut [f64]) {
        if let Some(factor) = &self.factor {
            factor.solve_in_place(ColMut::from_slice_mut(values));
        }
    }
}
