//! The bilinear form on one level: a space and a coefficient, in no particular precision.

use std::sync::Arc;

use faer::Mat;

use super::{Domain, Space};
use crate::{
    Error,
    basis::{Basis, Rule},
    parallel, tensor,
};

/// ∫ μ ∇u·∇v on a space.
pub(crate) struct Form {
    pub space: Space,
    /// μ in each cell.
    pub cell_mu: Vec<f64>,
    /// Empty, or a further factor at each quadrature point of each cell.
    pub point_mu: Vec<f64>,
}

impl Form {
    /// What a cell's integrals are multiplied by when it has been scaled down from `size` to 1.
    pub fn weight(&self, cell: usize, size: f64) -> f64 {
        self.cell_mu[cell] * if self.space.dim() == 3 { size } else { 1.0 }
    }

    /// The same form at a lower degree.
    pub fn at_degree(&self, degree: usize) -> Result<Arc<Self>, Error> {
        self.coarsen(self.space.domain.clone(), degree, 1)
    }

    /// The same form on the mesh that this one was refined from.
    pub fn on_parent(&self, parent: Arc<Domain>) -> Result<Arc<Self>, Error> {
        self.coarsen(parent, self.space.degree(), 2)
    }

    /// A coefficient that varies inside cells is averaged down, not sampled again: coarse points could miss a stiff
    /// inclusion, and the coarse correction would then overshoot by the whole contrast.
    fn coarsen(&self, domain: Arc<Domain>, degree: usize, split: usize) -> Result<Arc<Self>, Error> {
        let space = Space::new(domain, degree)?;
        let (dim, children) = (space.dim(), split.pow(space.dim() as u32));
        let cell_mu = self.cell_mu.iter().step_by(children).copied().collect();
        let mut point_mu = Vec::new();
        if !self.point_mu.is_empty() {
            let parts = averages(&Basis::of(self.space.degree()).rule, split, &Basis::of(degree).rule.points);
            let (from, to) = (self.space.nodes_per_cell(), space.nodes_per_cell());
            point_mu.resize(space.mesh().cell_count() * to, 0.0);
            parallel::map(
                point_mu.chunks_mut(64 * to).zip(self.point_mu.chunks(64 * children * from)),
                |(coarse, fine)| {
                    for (cell, values) in fine.chunks_exact(from).enumerate() {
                        let sides: Vec<_> = (0..dim).map(|axis| parts[(cell >> axis) % split].as_ref()).collect();
                        let sums = coarse[cell / children * to..].iter_mut();
                        sums.zip(tensor::apply_dense(&sides, values)).for_each(|(sum, part)| *sum += part);
                    }
                },
            );
        }
        Ok(Arc::new(Self { space, cell_mu, point_mu }))
    }
}

/// For each of the `split` parts of the interval, what the points of its rule add to the averages at `points`.
/// The weights are hat functions, so that the averages stay positive.
fn averages(rule: &Rule, split: usize, points: &[f64]) -> Vec<Mat<f64>> {
    let hat = |i: usize, x: f64| match if x < points[i] { i.checked_sub(1) } else { Some(i + 1) }
        .and_then(|k| points.get(k))
    {
        Some(next) => ((x - next) / (points[i] - next)).max(0.0),
        None => 1.0,
    };
    let weight =
        |i: usize, part: usize, q: usize| rule.weights[q] * hat(i, (part as f64 + rule.points[q]) / split as f64);
    let n = rule.points.len();
    let totals: Vec<f64> = (0..points.len()).map(|i| (0..split * n).map(|k| weight(i, k / n, k % n)).sum()).collect();
    (0..split).map(|part| Mat::from_fn(points.len(), n, |i, q| weight(i, part, q) / totals[i])).collect()
}
