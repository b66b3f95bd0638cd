//! Metric terms, computed from a cell's vertices each time they are needed.
//!
//! Stored, they would be six numbers a quadrature point: most of the memory, and most of its traffic.

use std::ops::Range;

use super::cell_loop::cell_in;
use crate::{
    Mesh,
    basis::Rule,
    simd::{Pack, Real, Simd, SimdBase, SimdFloat},
};

/// The multilinear maps of a block of cells, each scaled to unit size so that any length fits in `f32`.
///
/// The first pack is what the cells' integrals are multiplied by, which makes up for the scaling. Then comes a vector
/// for each product of reference coordinates, in the order of their bit sets. A slice of `shapes` has those of
/// several blocks, end to end.
#[derive(Clone, Copy)]
pub(crate) struct Shape<'a, T: Real>(&'a [Pack<T>]);

/// The packs in a [`Shape`].
pub(crate) const fn shape_len(dim: usize) -> usize {
    1 + dim * ((1 << dim) - 1)
}

/// The shapes of some blocks. `slot` gives each lane's cell and the order in which to take its corners; `weight` is
/// given a cell and its size.
pub(crate) fn shapes<T: Real>(
    mesh: &Mesh,
    blocks: usize,
    slot: impl Fn(usize) -> (usize, [u8; 8]),
    weight: impl Fn(usize, f64) -> f64,
) -> Vec<Pack<T>> {
    /// Returns the size.
    #[inline(always)]
    fn fill<T: Real, const D: usize>(
        mesh: &Mesh,
        (cell, order): (usize, [u8; 8]),
        lane: usize,
        shape: &mut [Pack<T>],
    ) -> f64 {
        let (mut x, corners) = ([[0.0; D]; 8], mesh.cell(cell));
        for (x, &corner) in x.iter_mut().zip(&order[..1 << D]) {
            x.copy_from_slice(&mesh.vertices()[corners[corner as usize] as usize][..D]);
        }
        for axis in 0..D {
            for m in (0..1 << D).filter(|m| m >> axis & 1 == 1) {
                x[m] = std::array::from_fn(|k| x[m][k] - x[m ^ 1 << axis][k]);
            }
        }
        let terms = x[1..1 << D].as_flattened();
        let size = terms.iter().fold(0.0, |size: f64, v| size.max(v.abs()));
        shape[1..].iter_mut().zip(terms).for_each(|(pack, term)| pack[lane] = T::of(term * size.recip()));
        size
    }
    let mut shapes = vec![Pack::zero(); blocks * shape_len(mesh.dim())];
    for (block, shape) in shapes.chunks_exact_mut(shape_len(mesh.dim())).enumerate() {
        for lane in 0..T::LANES {
            let slot = slot(block * T::LANES + lane);
            let size = if mesh.dim() == 2 {
                fill::<T, 2>(mesh, slot, lane, shape)
            } else {
                fill::<T, 3>(mesh, slot, lane, shape)
            };
            shape[0][lane] = T::of(weight(slot.0, size));
        }
    }
    shapes
}

/// The shapes of consecutive cells, as they are oriented. Lanes past the last cell repeat it.
pub(super) fn consecutive_shapes<T: Real>(
    mesh: &Mesh,
    cells: Range<usize>,
    weight: impl Fn(usize, f64) -> f64,
) -> Vec<Pack<T>> {
    shapes(mesh, cells.len().div_ceil(T::LANES), |slot| (cell_in(&cells, slot), [0, 1, 2, 3, 4, 5, 6, 7]), weight)
}

impl<'a, T: Real> Shape<'a, T> {
    /// One block's.
    #[inline(always)]
    pub fn of(dim: usize, shapes: &'a [Pack<T>], block: usize) -> Self {
        Self(&shapes[block * shape_len(dim)..][..shape_len(dim)])
    }

    /// The vector that multiplies the product of the reference coordinates in a bit set. In 2D its last component
    /// is a filler.
    #[inline(always)]
    fn term<S: Simd, const D: usize>(self, simd: S, set: usize) -> [T::Vector<S>; 3] {
        let packs = &self.0[1 + (set - 1) * D..][..D];
        [packs[0].load(simd), packs[1].load(simd), packs[D - 1].load(simd)]
    }

    /// Calls `visit(index, metric)` at the quadrature points of one plane: that of `layer` along the third axis, or
    /// the whole cell in 2D.
    #[inline(always)]
    pub fn for_each_point<S: Simd, const D: usize>(
        self,
        simd: S,
        rule: &Rule<T>,
        layer: usize,
        mut visit: impl FnMut(usize, Metric<T, S, D>),
    ) {
        let n = rule.points.len();
        let (points, weights) = (&rule.points[..n], &rule.weights[..n]);
        let (mut x, mut y, mut xy) =
            (self.term::<S, D>(simd, 1), self.term::<S, D>(simd, 2), self.term::<S, D>(simd, 3));
        let mut plane_weight = self.0[0].load(simd);
        if D == 3 {
            let zeta = points[layer];
            x = along(x, self.term::<S, D>(simd, 5), zeta);
            y = along(y, self.term::<S, D>(simd, 6), zeta);
            xy = along(xy, self.term::<S, D>(simd, 7), zeta);
            plane_weight *= weights[layer];
        }
        let square = [dot::<T, S, 2>(y, y), dot::<T, S, 2>(y, xy) * T::of(2.0), dot::<T, S, 2>(xy, xy)];
        for j in 0..n {
            // The Jacobian's columns along this line are a, y + ξ xy and c + ξ dc, so everything that is made of
            // them is a polynomial in ξ, and cheaper to evaluate as one.
            let a = along(x, xy, points[j]);
            let line_weight = plane_weight * weights[j];
            if D == 2 {
                let det = [a[0].mul_sub(y[1], a[1] * y[0]), a[0].mul_sub(xy[1], a[1] * xy[0])];
                let (mixed, last) = ([-dot::<T, S, 2>(a, y), -dot::<T, S, 2>(a, xy)], dot::<T, S, 2>(a, a));
                for i in 0..n {
                    let xi = points[i];
                    let (first, mixed) =
                        (square[2].mul_add(xi, square[1]).mul_add(xi, square[0]), mixed[1].mul_add(xi, mixed[0]));
                    let rows = [[first, mixed, mixed], [mixed, last, last], a];
                    visit(
                        j * n + i,
                        Metric { rows, det: det[1].mul_add(xi, det[0]), weight: line_weight * weights[i] },
                    );
                }
                continue;
            }
            let c = along(self.term::<S, D>(simd, 4), self.term::<S, D>(simd, 6), points[j]);
            let dc = along(self.term::<S, D>(simd, 5), self.term::<S, D>(simd, 7), points[j]);
            let (mixed, other) = (cross(y, dc), cross(xy, c));
            let first = [cross(y, c), [mixed[0] + other[0], mixed[1] + other[1], mixed[2] + other[2]], cross(xy, dc)];
            let (second, third) = ([cross(c, a), cross(dc, a)], [cross(a, y), cross(a, xy)]);
            let det = [dot::<T, S, 3>(a, first[0]), dot::<T, S, 3>(a, first[1]), dot::<T, S, 3>(a, first[2])];
            for i in 0..n {
                let xi = points[i];
                let rows = [
                    along(first[0], along(first[1], first[2], xi), xi),
                    along(second[0], second[1], xi),
                    along(third[0], third[1], xi),
                ];
                visit(
                    j * n + i,
                    Metric {
                        rows,
                        det: det[2].mul_add(xi, det[1]).mul_add(xi, det[0]),
                        weight: line_weight * weights[i],
                    },
                );
            }
        }
    }

    /// Additions and multiplications that [`Self::for_each_point`] and [`Metric::times`] take for a plane of `n` by
    /// `n` points. A division counts as one.
    pub fn operations(dim: usize, n: usize) -> usize {
        if dim == 2 { 10 + n * (20 + 18 * n) } else { 19 + n * (109 + 63 * n) }
    }
}

/// w μ |det J| J⁻¹J⁻ᵀ at a quadrature point, in the factors that are cheapest to apply.
#[derive(Clone, Copy)]
pub(super) struct Metric<T: Real, S: Simd, const D: usize> {
    /// In 3D the adjugate of J. In 2D that times its transpose.
    rows: [[T::Vector<S>; 3]; 3],
    /// It is negative in a patch's mirrored cells.
    det: T::Vector<S>,

    weight: T::Vector<S>,
}

impl<T: Real, S: Simd, const D: usize> Metric<T, S, D> {
    /// The reference flux of a reference gradient.
    #[inline(always)]
    pub fn times(self, slopes: [T::Vector<S>; 3]) -> [T::Vector<S>; 3] {
        let ([a, b, c], factor) = (self.rows, self.weight / self.det.abs());
        if D == 2 {
            return [dot::<T, S, D>(a, slopes) * factor, dot::<T, S, D>(b, slopes) * factor, slopes[2]];
        }
        let mut gradient = slopes;
        for (k, component) in gradient.iter_mut().enumerate() {
            *component = dot::<T, S, D>([a[k], b[k], c[k]], slopes) * factor;
        }
        [dot::<T, S, D>(a, gradient), dot::<T, S, D>(b, gradient), dot::<T, S, D>(c, gradient)]
    }

    #[inline(always)]
    pub fn entry(self, a: usize, b: usize) -> T::Vector<S> {
        (if D == 2 { self.rows[a][b] } else { dot::<T, S, D>(self.rows[a], self.rows[b]) })
            * (self.weight / self.det.abs())
    }

    /// w |det J|, times the cell's weight.
    #[inline(always)]
    pub fn volume(self) -> T::Vector<S> {
        self.det.abs() * self.weight
    }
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
fn dot<T: Real, S: Simd, const D: usize>(a: [T::Vector<S>; 3], b: [T::Vector<S>; 3]) -> T::Vector<S> {
    let planar = a[1].mul_add(b[1], a[0] * b[0]);
    if D == 2 { planar } else { a[2].mul_add(b[2], planar) }
}
