//! Sum factorisation: 1D matrices applied along one axis of a tensor at a time.
//!
//! A tensor is a slice with its first axis fastest. Several blocks may follow one another in it, like a last axis.

mod line;
mod mirrored;
mod sided;

pub(crate) use line::{LineMatrix, Symmetry};
pub(crate) use mirrored::MirroredMatrix;
pub(crate) use sided::SidedMatrix;

use crate::dense::Matrix;

/// The position of a node along each axis of an `n`-wide tensor.
pub(crate) fn digits(node: usize, n: usize) -> [usize; 3] {
    [node % n, node / n % n, node / (n * n)]
}

/// The lattice of `points` along each of `dim` axes, in tensor order.
pub(crate) fn lattice(dim: usize, points: &[f64]) -> impl Iterator<Item = [f64; 3]> {
    let [height, depth] = [2, 3].map(|least| if dim >= least { points } else { &[0.0] });
    depth.iter().flat_map(move |&z| height.iter().flat_map(move |&y| points.iter().map(move |&x| [x, y, z])))
}

/// Applies one matrix along each axis of a single tensor, without SIMD: for tables and output, not for solving.
pub(crate) fn apply_dense(matrices: &[&Matrix], tensor: &[f64]) -> Vec<f64> {
    // Each pass contracts the slowest axis and makes it the fastest, so the axes end up where they began.
    matrices.iter().rev().fold(tensor.to_vec(), |tensor, matrix| {
        let (rows, lines) = (matrix.rows(), tensor.len() / matrix.columns());
        let (mut result, mut sums) = (vec![0.0; rows * lines], vec![0.0; lines]);
        for row in 0..rows {
            sums.fill(0.0);
            for (column, slice) in tensor.chunks_exact(lines).enumerate() {
                let entry = matrix[(row, column)];
                sums.iter_mut().zip(slice).for_each(|(sum, value)| *sum += entry * value);
            }
            result[row..].iter_mut().step_by(rows).zip(&sums).for_each(|(out, &sum)| *out = sum);
        }
        result
    })
}
