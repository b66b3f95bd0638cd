//! The exact solve at degree 1: the only matrix that is ever assembled.

use faer::{
    ColMut, Side,
    linalg::solvers::Solve,
    sparse::{SparseColMat, Triplet, linalg::solvers::Llt},
};

use crate::{Error, fem::Laplace, simd::Real};

pub(crate) struct Cholesky {
    /// None if there is no unknown.
    factor: Option<Llt<u32, f64>>,
    /// The node of each unknown.
    free: Vec<usize>,
    values: Vec<f64>,
    operations: f64,
}

impl Cholesky {
    /// Whether factoring `space` costs little beside solving on `finest`.
    pub fn is_cheap(dim: usize, unknowns: f64, finest: f64) -> bool {
        // Ordering and assembly grow linearly; the factor like n^1.5 in 2D and n² in 3D.
        let growth = if dim == 2 { unknowns.sqrt() / 10.0 } else { unknowns / 50.0 };
        unknowns * (20.0 + growth) <= finest
    }

    /// About how many entries the factor of `n` unknowns has.
    pub fn fill(dim: usize, n: f64) -> f64 {
        if dim == 2 { 4.0 * n * (n + 1.0).log2() } else { 10.0 * n * n.cbrt() }
    }

    pub fn new(laplace: &Laplace<f64>) -> Result<Self, Error> {
        let space = laplace.space();
        let mut is_free = vec![1.0; space.dofs()];
        space.clear_constrained(&mut is_free);
        let free: Vec<usize> = (0..space.dofs()).filter(|&dof| is_free[dof] > 0.0).collect();
        let mut unknown = vec![None; space.dofs()];
        free.iter().zip(0u32..).for_each(|(&dof, number)| unknown[dof] = Some(number));

        let mut entries = Vec::new();
        laplace.for_each_entry(|row, column, value| match (unknown[row], unknown[column]) {
            (Some(row), Some(column)) if row >= column => entries.push(Triplet::new(row, column, value)),
            _ => {}
        });
        let refuse = |cause: String| {
            Error::Input(format!("the coarsest matrix, of {} unknowns, cannot be factored: {cause}", free.len()))
        };
        let factor = (!free.is_empty()).then(|| {
            let matrix = SparseColMat::try_new_from_triplets(free.len(), free.len(), &entries)
                .map_err(|e| refuse(e.to_string()))?;
            matrix.sp_cholesky(Side::Lower).map_err(|error| match error {
                faer::sparse::linalg::LltError::Numeric(_) => {
                    refuse("it is singular to rounding; does μ vary too much?".into())
                }
                other => refuse(other.to_string()),
            })
        });
        // Two triangular solves, with the fill that nested dissection leaves on a regular mesh.
        let fill = Self::fill(space.dim(), free.len() as f64);
        Ok(Self { factor: factor.transpose()?, values: vec![0.0; free.len()], free, operations: 4.0 * fill })
    }

    /// Returns about how many additions and multiplications it took.
    pub fn solve<T: Real>(&mut self, b: &[T], x: &mut [T]) -> f64 {
        if let Some(factor) = &self.factor {
            self.values.iter_mut().zip(&self.free).for_each(|(value, &dof)| *value = b[dof].get());
            factor.solve_in_place(ColMut::from_slice_mut(&mut self.values));
            self.values.iter().zip(&self.free).for_each(|(&value, &dof)| x[dof] = T::of(value));
        }
        self.operations
    }
}
