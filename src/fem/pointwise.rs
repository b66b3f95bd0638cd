//! What the equation does at a quadrature point. This file holds all the physics; the kernels round it only move
//! values between nodes and points.

use super::{
    blocks::{Coefficients, Geometry},
    metric::pair_count,
    shape::{Entries, Shape},
};
use crate::{
    basis::{Basis, Rule, interpolation},
    simd::{Pack, Real, Simd, SimdFloat, pointwise, vectorised},
};

/// Calls a method that is generic over the instructions, the vectors and the dimension. In 3D the metric has too many
/// terms to keep whole packs of them in registers.
macro_rules! by_dimension {
    ($this:ident.$method:ident($($argument:expr),*)) => {
        match $this.dim {
            1 => vectorised!(simd => $this.$method::<_, T::Vector<_>, 1>(simd, $($argument),*)),
            2 => vectorised!(simd => $this.$method::<_, T::Vector<_>, 2>(simd, $($argument),*)),
            _ => vectorised!(simd => $this.$method::<_, T::Register<_>, 3>(simd, $($argument),*)),
        }
    };
}

/// The quadrature points of the reference cell. They are visited by *planes*: the layers along the third axis in 3D,
/// and else the whole cell.
pub(super) struct Points<T: Real> {
    dim: usize,
    /// Along an axis, in a plane and in a cell.
    n: usize,
    pub plane: usize,
    nodes: usize,
    rule: Rule<T>,
    /// The quadrature weight of each point of the cell.
    weights: Vec<T>,
    /// For each end of an axis, the factors that give the value there from those at the points.
    to_ends: [Vec<T>; 2],
}

impl<T: Real> Points<T> {
    pub fn new(dim: usize, basis: &Basis) -> Self {
        let (rule, n) = (&basis.rule, basis.nodes.len());
        let convert = |values: &[f64]| values.iter().map(|&v| T::of(v)).collect::<Vec<T>>();
        let to_ends = interpolation(&rule.points, &[0.0, 1.0]);
        Self {
            dim,
            n,
            plane: n.pow(dim.min(2) as u32),
            nodes: n.pow(dim as u32),
            rule: Rule { points: convert(&rule.points), weights: convert(&rule.weights) },
            weights: convert(&rule.tensor_weights(dim)),
            to_ends: [0, 1].map(|end| convert(to_ends.row(end))),
        }
    }

    /// Turns reference gradients into reference fluxes, times the quadrature weights. `slopes` holds whole planes,
    /// from point `start` of the blocks on; those past the dimension are ignored, but must be as long.
    pub fn diffusion(&self, coefficients: Coefficients<T>, start: usize, slopes: [&mut [Pack<T>]; 3]) {
        let [dx, dy, dz] = slopes;
        by_dimension!(self.apply_metric(coefficients, start, [&mut *dx, &mut *dy, &mut *dz]));
        if coefficients.has_mu() {
            let piece = dx.len().min(self.nodes);
            for flux in [dx, dy, dz].into_iter().take(self.dim) {
                for (start, flux) in (start..).step_by(piece).zip(flux.chunks_mut(piece)) {
                    let mu = coefficients.fields(self.dim, self.nodes, start / self.nodes).mu;
                    if !mu.is_empty() {
                        pointwise!(flux, mu = mu[start % self.nodes..] => flux * mu);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn apply_metric<S: Simd, V: SimdFloat<S, Element = T>, const D: usize>(
        &self,
        simd: S,
        coefficients: Coefficients<T>,
        start: usize,
        [dx, dy, dz]: [&mut [Pack<T>]; 3],
    ) {
        let plane = self.plane;
        let (mut block, mut layer) = (start / self.nodes, start % self.nodes / plane);
        for ((dx, dy), dz) in dx.chunks_exact_mut(plane).zip(dy.chunks_exact_mut(plane)).zip(dz.chunks_exact_mut(plane))
        {
            for part in Pack::<T>::parts::<S, V>() {
                let (shape, slopes) = (coefficients.shape(D, block), [&mut *dx, &mut *dy, &mut *dz]);
                let mut slopes = Slopes::<T, D> { slopes, part };
                match coefficients.layouts[block].geometry {
                    Geometry::Stored => {
                        let stored = &coefficients.fields(D, self.nodes, block).metric[layer * plane * pair_count(D)..];
                        for (q, packs) in stored.chunks_exact(pair_count(D)).take(plane).enumerate() {
                            let metric = Entries::<V>::load::<T, S, D>(simd, part, packs);
                            slopes.set(q, metric.times::<S, D>(slopes.get(simd, q)));
                        }
                    }
                    // The short lines of degree 3 gain from a loop of constant length.
                    Geometry::Multilinear if D > 1 && self.n == 4 => {
                        self.apply_multilinear::<S, V, D>(simd, 4, shape, layer, slopes)
                    }
                    Geometry::Multilinear if D > 1 => {
                        self.apply_multilinear::<S, V, D>(simd, self.n, shape, layer, slopes)
                    }
                    _ => {
                        let metric = shape.affine_metric::<S, V, D>(simd, part);
                        for (q, &w) in self.weights[layer * plane..][..plane].iter().enumerate() {
                            let [x, y, z]: [V; 3] = slopes.get(simd, q);
                            slopes.set(q, metric.times::<S, D>([x * w, y * w, z * w]));
                        }
                    }
                }
            }
            layer += 1;
            if D < 3 || layer == self.n {
                (block, layer) = (block + 1, 0);
            }
        }
    }

    #[inline(always)]
    fn apply_multilinear<S: Simd, V: SimdFloat<S, Element = T>, const D: usize>(
        &self,
        simd: S,
        n: usize,
        shape: Shape<T>,
        layer: usize,
        Slopes { slopes: [dx, dy, dz], part }: Slopes<T, D>,
    ) {
        let mut slopes = Slopes::<T, D> { slopes: [&mut dx[..n * n], &mut dy[..n * n], &mut dz[..n * n]], part };
        shape.for_each_point::<S, V, D>(
            (simd, part),
            [&self.rule.points[..n], &self.rule.weights],
            layer,
            #[inline(always)]
            |q, metric| slopes.set(q, metric.times(slopes.get(simd, q))),
        );
    }

    /// Additions and multiplications in [`Self::diffusion`] for one cell. A division counts as one.
    pub fn operations(&self, geometry: Geometry) -> usize {
        let (dim, n, planes) = (self.dim, self.n, self.nodes / self.plane);
        match (geometry, dim) {
            (Geometry::Stored, _) => self.nodes * dim * (2 * dim - 1),
            (Geometry::Affine, _) => self.nodes * 2 * dim * dim + planes * [1, 16, 69][dim - 1],
            (Geometry::Multilinear, 3) => planes * (46 + n * (141 + 41 * n)),
            (Geometry::Multilinear, _) => 9 + n * (21 + 13 * n),
        }
    }

    /// Sets `terms` to the reaction and Robin terms of whole blocks whose values at the points are `values`.
    pub fn lower_order_terms(&self, coefficients: Coefficients<T>, values: &[Pack<T>], terms: &mut [Pack<T>]) {
        let blocks = values.chunks_exact(self.nodes).zip(terms.chunks_exact_mut(self.nodes));
        for (block, (values, terms)) in blocks.enumerate() {
            let fields = coefficients.fields(self.dim, self.nodes, block);
            if fields.reaction.is_empty() {
                terms.fill(Pack::zero());
            } else {
                pointwise!(terms, u = values, c = fields.reaction => u * c);
            }
            if !fields.robin.is_empty() {
                vectorised!(simd => self.add_robin_terms(simd, fields.robin, values, terms));
            }
        }
    }

    /// Each line of points ends on a face. The value there is weighted, and spread back over the line.
    #[inline(always)]
    fn add_robin_terms<S: Simd>(&self, simd: S, robin: &[Pack<T>], values: &[Pack<T>], terms: &mut [Pack<T>]) {
        for (axis, stride) in [1, self.n, self.n * self.n].into_iter().enumerate().take(self.dim) {
            for start in (0..self.nodes).step_by(stride * self.n).flat_map(|first| first..first + stride) {
                for (to_end, end) in self.to_ends.iter().zip([start, start + (self.n - 1) * stride]) {
                    let weight = &robin[end * self.dim + axis];
                    if weight.iter().all(|&weight| weight == T::ZERO) {
                        continue;
                    }
                    let mut value = Pack::<T>::zero().load(simd);
                    for (i, &factor) in to_end.iter().enumerate() {
                        value = values[start + i * stride].load(simd).mul_add(factor, value);
                    }
                    value *= weight.load(simd);
                    for (i, &factor) in to_end.iter().enumerate() {
                        let term = &mut terms[start + i * stride];
                        term.store(value.mul_add(factor, term.load(simd)));
                    }
                }
            }
        }
    }

    /// Sets `metric` to that of a block with μ in it, times the quadrature weights: entry `k` of point `q` goes to
    /// `metric[q * strides[0] + k * strides[1]]`.
    pub fn metric(&self, coefficients: Coefficients<T>, block: usize, strides: [usize; 2], metric: &mut [Pack<T>]) {
        let (fields, count) = (coefficients.fields(self.dim, self.nodes, block), pair_count(self.dim));
        let places = (0..count).flat_map(|k| (0..self.nodes).map(move |q| (q, k, q * strides[0] + k * strides[1])));
        match coefficients.layouts[block].geometry {
            Geometry::Stored => places.clone().for_each(|(q, k, place)| metric[place] = fields.metric[q * count + k]),
            geometry => self.computed_metric(coefficients.shape(self.dim, block), geometry, strides, metric),
        }
        if !fields.mu.is_empty() {
            vectorised!(simd => for (q, _, place) in places.clone() {
                let product = metric[place].load(simd) * fields.mu[q].load(simd);
                metric[place].store(product);
            });
        }
    }

    /// As [`Self::metric`], from a shape alone.
    pub fn computed_metric(&self, shape: Shape<T>, geometry: Geometry, strides: [usize; 2], metric: &mut [Pack<T>]) {
        by_dimension!(self.compute_metric(shape, geometry, strides, metric))
    }

    #[inline(always)]
    fn compute_metric<S: Simd, V: SimdFloat<S, Element = T>, const D: usize>(
        &self,
        simd: S,
        shape: Shape<T>,
        geometry: Geometry,
        [point_stride, entry_stride]: [usize; 2],
        metric: &mut [Pack<T>],
    ) {
        for part in Pack::<T>::parts::<S, V>() {
            if D == 1 || geometry == Geometry::Affine {
                let Entries(entries) = shape.affine_metric::<S, V, D>(simd, part);
                for (q, &weight) in self.weights.iter().enumerate() {
                    for (k, &entry) in entries.iter().enumerate().take(pair_count(D)) {
                        metric[q * point_stride + k * entry_stride].store_part(part, entry * weight);
                    }
                }
                continue;
            }
            for layer in 0..self.nodes / self.plane {
                shape.for_each_point::<S, V, D>(
                    (simd, part),
                    [&self.rule.points, &self.rule.weights],
                    layer,
                    #[inline(always)]
                    |q, point| {
                        for (k, &entry) in point.entries().0.iter().enumerate().take(pair_count(D)) {
                            metric[(layer * self.plane + q) * point_stride + k * entry_stride].store_part(part, entry);
                        }
                    },
                );
            }
        }
    }
}

/// One part of the lanes of the gradients in a plane, which are replaced by fluxes.
struct Slopes<'a, T: Real, const D: usize> {
    slopes: [&'a mut [Pack<T>]; 3],
    part: usize,
}

impl<T: Real, const D: usize> Slopes<'_, T, D> {
    #[inline(always)]
    fn get<S: Simd, V: SimdFloat<S, Element = T>>(&self, simd: S, q: usize) -> [V; 3] {
        let Self { slopes: [x, y, z], part } = self;
        [x[q].load_part(simd, *part), y[q].load_part(simd, *part), z[q].load_part(simd, *part)]
    }

    #[inline(always)]
    fn set<S: Simd, V: SimdFloat<S, Element = T>>(&mut self, q: usize, flux: [V; 3]) {
        for (slopes, flux) in self.slopes.iter_mut().zip(flux).take(D) {
            slopes[q].store_part(self.part, flux);
        }
    }
}
