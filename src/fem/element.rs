//! The kernels of one block of cells. The global operator and the patches both run these.

use faer::Mat;

use super::geometry::{Shape, shape_len};
use crate::{
    basis::{Basis, Rule},
    simd::{Pack, Real, Scratch, Simd, SimdFloat, pointwise, prefetch, vectorised},
    tensor::{LineMatrix, Symmetry},
};

/// Packs that go through consecutive passes together: enough to be worth a call, few enough to stay in cache.
const SLAB: usize = 128;

/// The pairs of axes of a symmetric tensor; the first three are those of 2D.
const PAIRS: [(usize, usize); 6] = [(0, 0), (1, 1), (0, 1), (2, 2), (0, 2), (1, 2)];

/// The reference cell of one dimension and degree.
pub(crate) struct Element<T: Real> {
    pub dim: usize,
    /// Nodes, and Gauss points, along an axis.
    pub n: usize,
    /// Nodes in a cell.
    pub nodes: usize,
    rule: Rule<T>,
    to_points: LineMatrix<T>,
    from_points: LineMatrix<T>,
    derive: LineMatrix<T>,
    derive_back: LineMatrix<T>,
    /// The products of each basis function with itself, by the number of derivatives in them.
    squares: [LineMatrix<T>; 3],
}

impl<T: Real> Element<T> {
    /// How many tensors of scratch any of the kernels needs at most.
    pub const SCRATCH: usize = 6;

    pub fn new(dim: usize, degree: usize) -> Self {
        let (Basis { rule, values, slopes, collocation, .. }, n) = (Basis::of(degree), degree + 1);
        let square = |a: &Mat<f64>, b: &Mat<f64>, symmetry| {
            LineMatrix::new(Mat::from_fn(n, n, |node, q| a[(q, node)] * b[(q, node)]).as_ref(), symmetry)
        };
        let convert = |values: &[f64]| values.iter().map(|&v| T::of(v)).collect();
        Self {
            dim,
            n,
            nodes: n.pow(dim as u32),
            rule: Rule { points: convert(&rule.points), weights: convert(&rule.weights) },
            to_points: LineMatrix::new(values.as_ref(), Symmetry::Even),
            from_points: LineMatrix::new(values.transpose(), Symmetry::Even),
            derive: LineMatrix::new(collocation.as_ref(), Symmetry::Odd),
            derive_back: LineMatrix::new(collocation.transpose(), Symmetry::Odd),
            squares: [
                square(values, values, Symmetry::Even),
                square(values, slopes, Symmetry::Odd),
                square(slopes, slopes, Symmetry::Even),
            ],
        }
    }

    /// The distance between neighbouring nodes along each axis.
    pub fn strides(&self) -> impl Iterator<Item = usize> + use<T> {
        [1, self.n, self.n * self.n].into_iter().take(self.dim)
    }

    /// Sets `values` to the cell matrices times `source`, or times `values` themselves. `mu` is empty, or a further
    /// factor at each quadrature point. Needs three tensors of scratch.
    pub fn laplace(
        &self,
        shapes: &[Pack<T>],
        mu: &[Pack<T>],
        source: Option<&[Pack<T>]>,
        values: &mut [Pack<T>],
        mut scratch: Scratch<T>,
    ) {
        prefetch(shapes.as_ptr(), 0..shapes.len());
        let (n, plane) = (self.n, self.n * self.n);
        let slab = ((SLAB / plane).max(1) * plane).min(values.len());
        let group = ((SLAB / self.nodes).max(1) * self.nodes).min(values.len());
        let (dx, dy, dz) = (scratch.take(slab), scratch.take(slab), scratch.take(group));
        for (start, values) in (0..).step_by(group).zip(values.chunks_mut(group)) {
            for (start, values) in (start..).step_by(slab).zip(values.chunks_mut(slab)) {
                match source {
                    Some(source) => self.to_points.apply(1, &source[start..][..values.len()], values),
                    None => self.to_points.apply_in_place(1, values),
                }
                self.to_points.apply_in_place(n, values);
            }
            let dz = &mut dz[..values.len()];
            if self.dim == 3 {
                self.to_points.apply_in_place(plane, values);
                self.derive.apply(plane, values, dz);
            }
            for ((start, values), dz) in (start..).step_by(slab).zip(values.chunks_mut(slab)).zip(dz.chunks_mut(slab)) {
                let (dx, dy) = (&mut dx[..values.len()], &mut dy[..values.len()]);
                self.derive.apply(1, values, dx);
                self.derive.apply(n, values, dy);
                match self.dim {
                    2 => vectorised!(simd => self.flux::<_, 2>(simd, shapes, start, [dx, dy, dz])),
                    _ => vectorised!(simd => self.flux::<_, 3>(simd, shapes, start, [dx, dy, dz])),
                }
                if !mu.is_empty() {
                    for flux in [&mut *dx, &mut *dy, dz].into_iter().take(self.dim) {
                        pointwise!(flux, mu = mu[start..] => flux * mu);
                    }
                }
                self.derive_back.apply(1, dx, values);
                self.derive_back.add(n, dy, values);
            }
            if self.dim == 3 {
                self.derive_back.add(plane, dz, values);
                self.from_points.apply_in_place(plane, values);
            }
            for values in values.chunks_mut(slab) {
                self.from_points.apply_in_place(n, values);
                self.from_points.apply_in_place(1, values);
            }
        }
    }

    /// Turns reference gradients into reference fluxes, in the planes from point `start` on.
    #[inline(always)]
    fn flux<S: Simd, const D: usize>(&self, simd: S, shapes: &[Pack<T>], start: usize, slopes: [&mut [Pack<T>]; 3]) {
        let ([dx, dy, dz], plane) = (slopes, self.n * self.n);
        let (mut block, mut layer) = (start / self.nodes, start % self.nodes / plane);
        for ((dx, dy), dz) in dx.chunks_exact_mut(plane).zip(dy.chunks_exact_mut(plane)).zip(dz.chunks_exact_mut(plane))
        {
            Shape::of(D, shapes, block).for_each_point::<S, D>(
                simd,
                &self.rule,
                layer,
                #[inline(always)]
                |q, metric| {
                    let flux = metric.times([dx[q].load(simd), dy[q].load(simd), dz[q].load(simd)]);
                    dx[q].store(flux[0]);
                    dy[q].store(flux[1]);
                    if D == 3 {
                        dz[q].store(flux[2]);
                    }
                },
            );
            layer += 1;
            if D == 2 || layer == self.n {
                (block, layer) = (block + 1, 0);
            }
        }
    }

    /// Additions and multiplications that [`Self::laplace`] takes for one cell; a division counts as one.
    pub fn laplace_operations(&self) -> usize {
        let passes = self.nodes / self.n * self.dim * 2 * (self.to_points.operations() + self.derive.operations());
        let metric = self.nodes / (self.n * self.n) * Shape::<T>::operations(self.dim, self.n);
        passes + metric + self.nodes * (self.dim - 1)
    }

    /// The entries of w μ det J J⁻¹J⁻ᵀ at the quadrature points, in the order of [`PAIRS`].
    fn metric<'a>(&self, shapes: &[Pack<T>], mu: &[Pack<T>], scratch: &mut Scratch<'a, T>) -> [&'a mut [Pack<T>]; 6] {
        let len = shapes.len() / shape_len(self.dim) * self.nodes;
        let mut metric = [0, 1, 2, 3, 4, 5].map(|pair| scratch.take(if pair < 3 || self.dim == 3 { len } else { 0 }));
        match self.dim {
            2 => vectorised!(simd => self.fill_metric::<_, 2>(simd, shapes, &mut metric)),
            _ => vectorised!(simd => self.fill_metric::<_, 3>(simd, shapes, &mut metric)),
        }
        for entry in metric.iter_mut().filter(|_| !mu.is_empty()) {
            pointwise!(entry, mu = mu => entry * mu);
        }
        metric
    }

    #[inline(always)]
    fn fill_metric<S: Simd, const D: usize>(&self, simd: S, shapes: &[Pack<T>], metric: &mut [&mut [Pack<T>]; 6]) {
        let (plane, layers) = (self.n * self.n, self.nodes / (self.n * self.n));
        for index in 0..shapes.len() / shape_len(D) * layers {
            Shape::of(D, shapes, index / layers).for_each_point::<S, D>(
                simd,
                &self.rule,
                index % layers,
                #[inline(always)]
                |q, point| {
                    for (entry, (a, b)) in metric.iter_mut().zip(PAIRS).take(3 * (D - 1)) {
                        entry[index * plane + q].store(point.entry(a, b));
                    }
                },
            );
        }
    }

    /// Sets `values` to the diagonals of the cell matrices.
    pub fn diagonal(&self, shapes: &[Pack<T>], mu: &[Pack<T>], values: &mut [Pack<T>], mut scratch: Scratch<T>) {
        values.fill(Pack::zero());
        for (term, (a, b)) in self.metric(shapes, mu, &mut scratch).into_iter().zip(PAIRS).take(3 * (self.dim - 1)) {
            for (axis, stride) in self.strides().enumerate() {
                self.squares[usize::from(axis == a) + usize::from(axis == b)].apply_in_place(stride, term);
            }
            let copies = T::of(if a == b { 1.0 } else { 2.0 });
            pointwise!(values, term = term => term.mul_add(copies, values));
        }
    }

    /// How stiff a block's cells are along each of their axes: the integrals of the metric's diagonal.
    pub fn stiffness_by_axis(&self, shape: &[Pack<T>], mu: &[Pack<T>], mut scratch: Scratch<T>) -> [Pack<T>; 3] {
        let [xx, yy, _, zz, ..] = self.metric(shape, mu, &mut scratch);
        [xx, yy, zz].map(|entry| {
            let mut total = Pack::zero();
            vectorised!(simd => for pack in entry.iter() {
                total.store(total.load(simd) + pack.load(simd));
            });
            total
        })
    }

    /// Turns weighted values at the quadrature points into their integrals against the basis functions.
    pub fn integrate(&self, values: &mut [Pack<T>]) {
        self.strides().for_each(|stride| self.from_points.apply_in_place(stride, values));
    }
}

/// Sets `volumes` to w det J at the points of a rule, times the shape's weight.
pub(super) fn volumes(dim: usize, rule: &Rule, shape: &[Pack<f64>], volumes: &mut [Pack<f64>]) {
    #[inline(always)]
    fn fill<S: Simd, const D: usize>(simd: S, rule: &Rule, shape: &[Pack<f64>], volumes: &mut [Pack<f64>]) {
        for (layer, plane) in volumes.chunks_exact_mut(rule.points.len().pow(2)).enumerate() {
            Shape::of(D, shape, 0).for_each_point::<S, D>(
                simd,
                rule,
                layer,
                #[inline(always)]
                |q, metric| plane[q].store(metric.volume()),
            );
        }
    }
    match dim {
        2 => vectorised!(simd => fill::<_, 2>(simd, rule, shape, volumes)),
        _ => vectorised!(simd => fill::<_, 3>(simd, rule, shape, volumes)),
    }
}
