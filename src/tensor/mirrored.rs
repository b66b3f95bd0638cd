//! A matrix that some lanes take mirrored.

use super::{LineMatrix, Symmetry};
use crate::{
    dense::Matrix,
    simd::{Pack, Real, Scratch, vectorised},
};

/// A square matrix and its mirror image, for the `2^dim` children of a cell. Along each axis, a child takes the matrix of
/// the side that it is on. The two are the sum and the difference of an even and an odd matrix.
pub(crate) struct MirroredMatrix<T: Real> {
    dim: usize,
    n: usize,
    even: LineMatrix<T>,
    odd: LineMatrix<T>,
    /// The sign of the odd matrix, by block of the children and axis.
    signs: Vec<[Pack<T>; 3]>,
}

impl<T: Real> MirroredMatrix<T> {
    /// `low` is for the first side.
    pub fn new(dim: usize, low: &Matrix) -> Self {
        let n = low.rows();
        let part = |sign: f64| Matrix::from_fn(n, n, |i, j| (low[(i, j)] + sign * low[(n - 1 - i, n - 1 - j)]) / 2.0);
        let signs = |first: usize| [0, 1, 2].map(|axis| Pack::from_fn(|lane| [1.0, -1.0][(first + lane) >> axis & 1]));
        Self {
            dim,
            n,
            even: LineMatrix::new(&part(1.0), Symmetry::Even),
            odd: LineMatrix::new(&part(-1.0), Symmetry::Odd),
            signs: (0..1 << dim).step_by(T::LANES).map(signs).collect(),
        }
    }

    /// Applies the matrices along every axis of blocks that start with number `first`. Needs as much scratch.
    pub fn apply(&self, first: usize, blocks: &mut [Pack<T>], mut scratch: Scratch<T>) {
        let (nodes, signed) = (self.n.pow(self.dim as u32), scratch.take(blocks.len()));
        for axis in 0..self.dim {
            let signs = self.signs.iter().cycle().skip(first % self.signs.len());
            vectorised!(simd => {
                for ((signed, block), signs) in signed.chunks_exact_mut(nodes).zip(blocks.chunks_exact(nodes)).zip(signs) {
                    let sign = signs[axis].load(simd);
                    for (signed, pack) in signed.iter_mut().zip(block) {
                        signed.store(pack.load(simd) * sign);
                    }
                }
            });
            let stride = self.n.pow(axis as u32);
            self.even.apply_in_place(stride, blocks);
            self.odd.add(stride, signed, blocks);
        }
    }
}
