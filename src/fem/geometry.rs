//! Metric terms, computed from a cell's vertices each time they are needed.
//!
//! Stored, they would be six numbers a quadrature point: most of the memory, and most of its traffic.

use crate::{
    Mesh,
    basis::Rule,
    simd::{Pack, Real, Simd, SimdBase, SimdFloat, prefetch},
};

/// The multilinear maps of a block of cells, each scaled to unit size so that any length fits in `f32`.
#[derive(Clone, Copy)]
pub(crate) struct Shape<T: Real> {
    /// `terms[m - 1]` multiplies the product of the reference coordinates in the bit set `m`.
    terms: [[Pack<T>; 3]; 7],
    /// What the cell's integrals are multiplied by. It makes up for the scaling.
    pub weight: Pack<T>,
}

impl<T: Real> Shape<T> {
    /// `lane` gives each lane's cell and the order in which to take its corners; `weight` is given a cell and its size.
    pub fn new(mesh: &Mesh, lane: impl Fn(usize) -> (usize, [u8; 8]), weight: impl Fn(usize, f64) -> f64) -> Self {
        let mut shape = Self { terms: [[Pack::zero(); 3]; 7], weight: Pack::zero() };
        let corners = 1 << mesh.dim();
        for index in 0..T::LANES {
            let (cell, order) = lane(index);
            let mut x = [[0.0; 3]; 8];
            for (x, &corner) in x.iter_mut().zip(&order[..corners]) {
                *x = mesh.vertices()[mesh.cell(cell)[corner as usize] as usize];
            }
            for axis in 0..mesh.dim() {
                for m in (0..corners).filter(|m| m >> axis & 1 == 1) {
                    x[m] = std::array::from_fn(|k| x[m][k] - x[m ^ 1 << axis][k]);
                }
            }
            let size = x[1..corners].as_flattened().iter().fold(0.0, |size: f64, v| size.max(v.abs()));
            let shrink = size.recip();
            for (term, x) in shape.terms.iter_mut().zip(&x[1..corners]) {
                (0..3).for_each(|k| term[k][index] = T::of(x[k] * shrink));
            }
            shape.weight[index] = T::of(weight(cell, size));
        }
        shape
    }

    /// The block of consecutive cells from `first` on, as they are oriented. Lanes past the last cell repeat it.
    pub fn consecutive(mesh: &Mesh, first: usize, weight: impl Fn(usize, f64) -> f64) -> Self {
        Self::new(mesh, |lane| ((first + lane).min(mesh.cell_count() - 1), [0, 1, 2, 3, 4, 5, 6, 7]), weight)
    }

    /// Starts loading the terms that a dimension uses.
    #[inline(always)]
    pub fn prefetch(&self, dim: usize) {
        prefetch(self.terms.as_ptr().cast::<Pack<T>>(), 0..3 * ((1 << dim) - 1));
        prefetch(&self.weight, 0..1);
    }

    /// Calls `visit(index, adjugate, determinant, weight)` at the quadrature points of one plane: that of `layer`
    /// along the third axis, or the whole cell in 2D. Row `k` of the adjugate is det J times the gradient of
    /// reference coordinate `k`. The weight includes the cell's.
    #[inline(always)]
    pub fn for_each_point<S: Simd, const D: usize>(
        &self,
        simd: S,
        rule: &Rule<T>,
        layer: usize,
        mut visit: impl FnMut(usize, &[[T::Vector<S>; 3]; 3], T::Vector<S>, T::Vector<S>),
    ) {
        let n = rule.points.len();
        let (points, weights) = (&rule.points[..n], &rule.weights[..n]);
        let [x, y, xy, z, xz, yz, xyz] = &self.terms;
        let (mut x, mut y, mut xy) = (load(simd, x), load(simd, y), load(simd, xy));
        let mut plane_weight = self.weight.load(simd);
        if D == 3 {
            let zeta = points[layer];
            (x, y, xy) =
                (along(x, load(simd, xz), zeta), along(y, load(simd, yz), zeta), along(xy, load(simd, xyz), zeta));
            plane_weight *= weights[layer];
        }
        for j in 0..n {
            // The Jacobian's columns along this line are a, y + ξ xy and c + ξ dc, so everything that is made of
            // them is a polynomial in ξ, and cheaper to evaluate as one.
            let a = along(x, xy, points[j]);
            let line_weight = plane_weight * weights[j];
            if D == 2 {
                let (first, slope, second) = ([y[1], -y[0], y[2]], [xy[1], -xy[0], y[2]], [-a[1], a[0], y[2]]);
                let (det, det_slope) = (dot::<T, S, 2>(a, first), dot::<T, S, 2>(a, slope));
                for i in 0..n {
                    let adjugate = [along(first, slope, points[i]), second, second];
                    visit(j * n + i, &adjugate, det_slope.mul_add(points[i], det).abs(), line_weight * weights[i]);
                }
                continue;
            }
            let (c, dc) =
                (along(load(simd, z), load(simd, yz), points[j]), along(load(simd, xz), load(simd, xyz), points[j]));
            let (mixed, other) = (cross(y, dc), cross(xy, c));
            let first = [cross(y, c), [mixed[0] + other[0], mixed[1] + other[1], mixed[2] + other[2]], cross(xy, dc)];
            let (second, third) = ([cross(c, a), cross(dc, a)], [cross(a, y), cross(a, xy)]);
            let det = [dot::<T, S, 3>(a, first[0]), dot::<T, S, 3>(a, first[1]), dot::<T, S, 3>(a, first[2])];
            for i in 0..n {
                let xi = points[i];
                let adjugate = [
                    along(first[0], along(first[1], first[2], xi), xi),
                    along(second[0], second[1], xi),
                    along(third[0], third[1], xi),
                ];
                visit(
                    j * n + i,
                    &adjugate,
                    det[2].mul_add(xi, det[1]).mul_add(xi, det[0]).abs(),
                    line_weight * weights[i],
                );
            }
        }
    }

    /// Additions and multiplications that [`Self::for_each_point`] takes for a plane of `n` by `n` points.
    pub fn operations(dim: usize, n: usize) -> usize {
        if dim == 2 { n * (11 + 7 * n) } else { 19 + n * (109 + 29 * n) }
    }
}

#[inline(always)]
fn load<T: Real, S: Simd>(simd: S, x: &[Pack<T>; 3]) -> [T::Vector<S>; 3] {
    [x[0].load(simd), x[1].load(simd), x[2].load(simd)]
}

/// `start + t slope`.
#[inline(always)]
fn along<S: Simd, V: SimdFloat<S>>(start: [V; 3], slope: [V; 3], t: V::Element) -> [V; 3] {
    [slope[0].mul_add(t, start[0]), slope[1].mul_add(t, start[1]), slope[2].mul_add(t, start[2])]
}

#[inline(always)]
fn cross<S: Simd, V: SimdFloat<S>>(a: [V; 3], b: [V; 3]) -> [V; 3] {
    [a[1].mul_sub(b[2], a[2] * b[1]), a[2].mul_sub(b[0], a[0] * b[2]), a[0].mul_sub(b[1], a[1] * b[0])]
}

/// The product of the first `D` components.
#[inline(always)]
pub(super) fn dot<T: Real, S: Simd, const D: usize>(a: [T::Vector<S>; 3], b: [T::Vector<S>; 3]) -> T::Vector<S> {
    let planar = a[1].mul_add(b[1], a[0] * b[0]);
    if D == 2 { planar } else { a[2].mul_add(b[2], planar) }
}
