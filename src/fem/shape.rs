//! The metric of straight cells, computed from their vertices each time it is needed.
//!
//! Stored, it would be six numbers a quadrature point in 3D: most of the memory, and most of its traffic. Even on meshes
//! that fit in the last-level cache, the operator was slower with it stored.

use super::metric::{PAIR_INDEX, PAIRS, pair_count};
use crate::simd::{Pack, Real, Simd, SimdFloat};

/// The multilinear maps of a block of cells, each scaled to unit size so that any length fits in `f32`.
///
/// The first pack is what the cells' integrals are multiplied by, which makes up for the scaling. Then comes a vector
/// for each product of reference coordinates, in the order of their bit sets.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a, T: Real>(pub &'a [Pack<T>]);

/// The packs in a [`Shape`].
pub(super) const fn shape_len(dim: usize) -> usize {
    1 + dim * ((1 << dim) - 1)
}

impl<T: Real> Shape<'_, T> {
    /// For one part of the lanes, the vector that multiplies the product of the reference coordinates in a bit set.
    /// Components past the dimension are fillers.
    #[inline(always)]
    fn term<S: Simd, V: SimdFloat<S, Element = T>, const D: usize>(self, simd: S, part: usize, set: usize) -> [V; 3] {
        let packs = &self.0[1 + (set - 1) * D..][..D];
        [packs[0].load_part(simd, part), packs[D / 2].load_part(simd, part), packs[D - 1].load_part(simd, part)]
    }

    /// The metric of parallelograms or parallelepipeds, which is the same at all points, without quadrature weights.
    #[inline(always)]
    pub fn affine_metric<S: Simd, V: SimdFloat<S, Element = T>, const D: usize>(
        self,
        simd: S,
        part: usize,
    ) -> Entries<V> {
        let (x, weight) = (self.term::<S, V, D>(simd, part, 1), self.0[0].load_part::<S, V>(simd, part));
        if D == 1 {
            return Entries([weight / x[0].abs(); 6]);
        }
        let y = self.term::<S, V, D>(simd, part, 2);
        let (rows, det) = if D == 2 {
            ([[y[1], -y[0], x[0]], [-x[1], x[0], x[0]], x], cross(x, y)[2])
        } else {
            let z = self.term::<S, V, D>(simd, part, 4);
            ([cross(y, z), cross(z, x), cross(x, y)], dot::<S, V, 3>(x, cross(y, z)))
        };
        let mut entries = [weight / det.abs(); 6];
        for (entry, (a, b)) in entries.iter_mut().zip(PAIRS).take(pair_count(D)) {
            *entry *= dot::<S, V, D>(rows[a], rows[b]);
        }
        Entries(entries)
    }

    /// Calls `visit(index, metric)` at the points of a 1D rule in one plane: that of `layer` along the third axis, or
    /// the whole cell in 2D.
    ///
    /// Along a line of points, the Jacobian's first column `a` is constant, and the others, `b` and `c`, are linear in ξ.
    /// So the [`Factors`] are polynomials in ξ, and cheaper to evaluate as such.
    #[inline(always)]
    pub fn for_each_point<S: Simd, V: SimdFloat<S, Element = T>, const D: usize>(
        self,
        (simd, part): (S, usize),
        [points, weights]: [&[T]; 2],
        layer: usize,
        mut visit: impl FnMut(usize, Factors<V, D>),
    ) {
        let (n, weights) = (points.len(), &weights[..points.len()]);
        // A macro, since a closure that is not inlined would lose the instructions.
        macro_rules! term {
            ($set:literal) => {
                self.term::<S, V, D>(simd, part, $set)
            };
        }
        let (mut x, mut b, mut plane_weight) =
            (term!(1), [term!(2), term!(3)], self.0[0].load_part::<S, V>(simd, part));
        if D == 3 {
            let zeta = points[layer];
            (x, b) = (along(x, term!(5), zeta), [along(b[0], term!(6), zeta), along(b[1], term!(7), zeta)]);
            plane_weight *= weights[layer];
        }
        // The normal a × b has no term in ξη.
        let (normal, normal_by_xi, normal_by_eta) = (cross(x, b[0]), cross(x, b[1]), cross(b[1], b[0]));
        for j in 0..n {
            let (a, line_weight) = (along(x, b[1], points[j]), plane_weight * weights[j]);
            let (square, normal) = (dot::<S, V, D>(a, a), [along(normal, normal_by_eta, points[j]), normal_by_xi]);
            let inverse = square.recip();
            let b_by_a = [dot::<S, V, D>(a, b[0]) * inverse, dot::<S, V, D>(a, b[1]) * inverse];
            if D == 2 {
                let height = [normal[0][2] * inverse, normal[1][2] * inverse];
                for i in 0..n {
                    let (height, weight) = (linear(height, points[i]).abs(), line_weight * weights[i]);
                    let (pivot, multipliers) = (weight * height, [linear(b_by_a, points[i]); 2]);
                    let (rest, scale) = ([square; 3], weight / height);
                    visit(j * n + i, Factors { multipliers, pivot, rest, scale, square });
                }
                continue;
            }
            let c = [along(term!(4), term!(6), points[j]), along(term!(5), term!(7), points[j])];
            let c_by_a = [dot::<S, V, D>(a, c[0]) * inverse, dot::<S, V, D>(a, c[1]) * inverse];
            let (det, other) = (product(normal, c), [cross(c[0], a), cross(c[1], a)]);
            let rest = [squared(other), product(other, normal), squared(normal)];
            let pivot_weight = line_weight * inverse;
            for i in 0..n {
                let (xi, det) = (points[i], quadratic(det, points[i]).abs());
                let factors = Factors {
                    multipliers: [linear(b_by_a, xi), linear(c_by_a, xi)],
                    pivot: pivot_weight * weights[i] * det,
                    rest: [quadratic(rest[0], xi), quadratic(rest[1], xi), quadratic(rest[2], xi)],
                    scale: line_weight * weights[i] / det,
                    square,
                };
                visit(j * n + i, factors);
            }
        }
    }
}

/// The quadrature weight times the metric at a point, as L⁻ᵀ B L⁻¹. L is a step of Gaussian elimination on JᵀJ, and B
/// has a block for the first axis and one for the rest. This takes two thirds of the arithmetic of applying J⁻¹ twice.
#[derive(Clone, Copy)]
pub(super) struct Factors<V, const D: usize> {
    /// The first column of L, below the diagonal.
    multipliers: [V; 2],
    /// The first block of B.
    pivot: V,
    /// The other block is `scale`, in 3D times the symmetric matrix whose upper triangle is `rest`.
    rest: [V; 3],
    scale: V,
    /// That of the first column of J.
    square: V,
}

impl<V: Copy, const D: usize> Factors<V, D> {
    /// The reference flux of a reference gradient.
    #[inline(always)]
    pub fn times<S: Simd>(self, [x, y, z]: [V; 3]) -> [V; 3]
    where
        V: SimdFloat<S>,
    {
        let Self { multipliers: [l, m], pivot, rest, scale, .. } = self;
        let (y, z) = ((-l).mul_add(x, y), (-m).mul_add(x, z));
        if D == 2 {
            return [(-l).mul_add(scale * y, pivot * x), scale * y, z];
        }
        let (y, z) = (rest[0].mul_add(y, rest[1] * z) * scale, rest[2].mul_add(z, rest[1] * y) * scale);
        [(-m).mul_add(z, (-l).mul_add(y, pivot * x)), y, z]
    }

    #[inline(always)]
    pub fn entries<S: Simd>(self) -> Entries<V>
    where
        V: SimdFloat<S>,
    {
        let Self { multipliers: [l, m], pivot, rest, scale, .. } = self;
        if D == 2 {
            return Entries([l.mul_add(l * scale, pivot), scale, -l * scale, scale, scale, scale]);
        }
        let (yy, yz, zz) = (rest[0] * scale, rest[1] * scale, rest[2] * scale);
        let (xy, xz) = (l.mul_add(yy, m * yz), l.mul_add(yz, m * zz));
        Entries([l.mul_add(xy, m.mul_add(xz, pivot)), yy, -xy, zz, -xz, yz])
    }

    /// w |det J|, times the cell's weight.
    #[inline(always)]
    pub fn volume<S: Simd>(self) -> V
    where
        V: SimdFloat<S>,
    {
        self.pivot * self.square
    }
}

/// A metric by its entries, in the order of [`PAIRS`].
#[derive(Clone, Copy)]
pub(super) struct Entries<V>(pub [V; 6]);

impl<V: Copy> Entries<V> {
    #[inline(always)]
    pub fn load<T: Real, S: Simd, const D: usize>(simd: S, part: usize, packs: &[Pack<T>]) -> Self
    where
        V: SimdFloat<S, Element = T>,
    {
        let mut entries = [packs[0].load_part(simd, part); 6];
        for k in 1..pair_count(D) {
            entries[k] = packs[k].load_part(simd, part);
        }
        Self(entries)
    }

    /// The reference flux of a reference gradient.
    #[inline(always)]
    pub fn times<S: Simd, const D: usize>(self, slopes: [V; 3]) -> [V; 3]
    where
        V: SimdFloat<S>,
    {
        let mut flux = slopes;
        for a in 0..D {
            flux[a] = self.0[PAIR_INDEX[a][0]] * slopes[0];
            for b in 1..D {
                flux[a] = self.0[PAIR_INDEX[a][b]].mul_add(slopes[b], flux[a]);
            }
        }
        flux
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
fn dot<S: Simd, V: SimdFloat<S>, const D: usize>(a: [V; 3], b: [V; 3]) -> V {
    let planar = a[1].mul_add(b[1], a[0] * b[0]);
    if D == 2 { planar } else { a[2].mul_add(b[2], planar) }
}

/// The product of two vectors that are linear in ξ. Polynomials list their coefficients from the constant one on.
#[inline(always)]
fn product<S: Simd, V: SimdFloat<S>>(a: [[V; 3]; 2], b: [[V; 3]; 2]) -> [V; 3] {
    let middle = dot::<S, V, 3>(a[0], b[1]) + dot::<S, V, 3>(a[1], b[0]);
    [dot::<S, V, 3>(a[0], b[0]), middle, dot::<S, V, 3>(a[1], b[1])]
}

#[inline(always)]
fn squared<S: Simd, V: SimdFloat<S>>(a: [[V; 3]; 2]) -> [V; 3] {
    let half = dot::<S, V, 3>(a[0], a[1]);
    [dot::<S, V, 3>(a[0], a[0]), half + half, dot::<S, V, 3>(a[1], a[1])]
}

#[inline(always)]
fn linear<S: Simd, V: SimdFloat<S>>(polynomial: [V; 2], xi: V::Element) -> V {
    polynomial[1].mul_add(xi, polynomial[0])
}

#[inline(always)]
fn quadratic<S: Simd, V: SimdFloat<S>>(polynomial: [V; 3], xi: V::Element) -> V {
    polynomial[2].mul_add(xi, polynomial[1]).mul_add(xi, polynomial[0])
}
