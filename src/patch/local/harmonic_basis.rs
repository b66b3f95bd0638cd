//! The basis of `harmonic` on the turned reference cell. docs/harmonic.md derives it.
//!
//! Function `m` is an interior mode along each axis with `m_k > 0`. Along the others, the set Z, it is the extension
//! of least energy that is 1 at node 0.

use std::sync::OnceLock;

use faer::Mat;

use crate::{
    basis::{Basis, MAX_DEGREE},
    tensor::{apply_dense, digits},
};

/// Tables over the nodes of a cell, in the 1D basis of node 0 and the interior modes. They are zero on outer faces.
pub(super) struct HarmonicBasis {
    /// The interior modes (columns) at the interior nodes.
    pub modes: Mat<f64>,
    /// `extension[m][Z]` is coefficient `m` of the function whose index is `m` with the axes in Z set to 0.
    pub extension: Vec<[f64; 8]>,
    /// Each function's energy under stiffness along one axis and mass along the others.
    pub energy: Vec<[f64; 3]>,
}

impl HarmonicBasis {
    pub fn of(dim: usize, degree: usize) -> &'static Self {
        static BASES: [[OnceLock<HarmonicBasis>; MAX_DEGREE + 1]; 2] =
            [const { [const { OnceLock::new() }; MAX_DEGREE + 1] }; 2];
        BASES[dim - 2][degree].get_or_init(|| Self::new(dim, degree))
    }

    fn new(dim: usize, p: usize) -> Self {
        let (basis, n, nodes) = (Basis::of(p), p + 1, (p + 1).pow(dim as u32));
        let (interior, free) = (basis.interior_modes(), basis.free_modes());
        let modes = interior.vectors.subrows(1, p - 1).to_owned();
        // The free modes in the basis of node 0 and the interior modes, whose inverse is their transpose times M.
        let inside = modes.transpose() * basis.mass.submatrix(1, 1, p - 1, p - 1) * free.vectors.subrows(1, p - 1);
        let free_in_modes = Mat::from_fn(n, n, |m, i| match m {
            _ if m == p || i == p => 0.0,
            0 => free.vectors[(0, i)],
            _ => inside[(m - 1, i)],
        });
        let identity = Mat::identity(n, n);

        let (mut extension, mut energy) = (vec![[0.0; 8]; nodes], vec![[0.0; 3]; nodes]);
        for set in 0..1usize << dim {
            let in_set = |axis: usize| set >> axis & 1 == 1;
            let function = |node: usize| {
                (0..dim).filter(|&k| !in_set(k)).map(|k| digits(node, n)[k] * n.pow(k as u32)).sum::<usize>()
            };
            // Along Z a node's digit counts free modes, and along the other axes interior ones.
            let eigenvalues = |node: usize| -> Option<[f64; 3]> {
                let (at, mut along) = (digits(node, n), [0.0; 3]);
                for k in 0..dim {
                    along[k] = *if in_set(k) {
                        free.eigenvalues.get(at[k])
                    } else {
                        interior.eigenvalues.get(at[k].checked_sub(1)?)
                    }?;
                }
                Some(along)
            };
            let at_origin = |node: usize| {
                (0..dim).filter(|&k| in_set(k)).map(|k| free.vectors[(0, digits(node, n)[k])]).product::<f64>()
            };

            let (mut weights, mut totals) = (vec![0.0; nodes], vec![0.0; nodes]);
            let terms: Vec<_> =
                (0..nodes).filter_map(|node| Some((node, eigenvalues(node)?, function(node)))).collect();
            for &(node, along, function) in &terms {
                weights[node] = at_origin(node) / along.iter().sum::<f64>();
                totals[function] += weights[node] * at_origin(node);
            }
            for &(node, along, function) in &terms {
                weights[node] /= totals[function];
                (0..dim).for_each(|k| energy[function][k] += weights[node].powi(2) * along[k]);
            }
            let matrices: Vec<_> =
                (0..dim).map(|k| if in_set(k) { free_in_modes.as_ref() } else { identity.as_ref() }).collect();
            extension.iter_mut().zip(apply_dense(&matrices, &weights)).for_each(|(entry, value)| entry[set] = value);
        }
        Self { modes, extension, energy }
    }
}
