//! The kernels on blocks of cells, by sum factorisation. The global operator and the patches both run these.

use super::{
    blocks::{Blocks, Coefficients, Geometry, OrientedCell, copy_into_lane},
    form::Form,
    metric::{PAIRS, pair_count},
    pointwise::Points,
};
use crate::{
    basis::{Basis, Quadrature},
    dense::Matrix,
    parallel,
    simd::{Pack, Real, SLAB, Scratch, SimdFloat, pointwise, prefetch, vectorised},
    tensor::{LineMatrix, Symmetry},
};

/// Addresses that are so many bytes apart share a set of the first-level cache, on most processors.
const CACHE_WAY: usize = 4096;
const CACHE_LINE: usize = 64;
/// From so many nodes in a cell, a block takes longer than waking a thread does.
const THREADED_NODES: usize = 500;

/// How tensors are cut into slabs of whole planes, which go through the passes along the first two axes together.
#[derive(Clone, Copy)]
struct Slabs {
    len: usize,
    /// From the start of one slab to that of the next, and the same for planes.
    pitch: usize,
    plane_stride: usize,
}

impl Slabs {
    /// Each slab, with the number of its first point.
    #[inline]
    fn of<P>(self, tensor: &mut [P]) -> impl Iterator<Item = (usize, &mut [P])> {
        tensor.chunks_mut(self.pitch).enumerate().map(move |(k, slab)| {
            let len = self.len.min(slab.len());
            (k * self.len, &mut slab[..len])
        })
    }
}

/// The reference cell of one dimension and degree.
pub(crate) struct Element<T: Real> {
    pub dim: usize,
    /// Nodes, and quadrature points, along an axis.
    pub n: usize,
    /// Nodes in a cell.
    pub nodes: usize,
    points: Points<T>,
    /// The packs in as many planes as make about a [`SLAB`].
    slab: usize,
    /// The unused packs that [`Self::apply`] leaves after each plane. Where planes are a multiple of [`CACHE_WAY`] apart, the
    /// nodes of a line across them evict each other, and such a pass takes up to twice as long.
    gap: usize,
    /// From the nodes to the quadrature points, and its transpose. None if they are the same points.
    interpolation: Option<[LineMatrix<T>; 2]>,
    derive: LineMatrix<T>,
    derive_back: LineMatrix<T>,
    /// The products of each basis function with itself, by the number of derivatives in them.
    squares: [LineMatrix<T>; 3],
}

impl<T: Real> Element<T> {
    /// How many tensors of scratch any of the kernels needs at most.
    pub const SCRATCH: usize = 6;

    pub fn new(dim: usize, basis: &Basis) -> Self {
        let (Basis { values, slopes, collocation, .. }, n) = (basis, basis.nodes.len());
        let square = |a: &Matrix, b: &Matrix, symmetry| {
            LineMatrix::new(&Matrix::from_fn(n, n, |node, q| a[(q, node)] * b[(q, node)]), symmetry)
        };
        let interpolation = || [values, &values.transpose()].map(|matrix| LineMatrix::new(matrix, Symmetry::Even));
        let points = Points::new(dim, basis);
        let has_gaps = dim == 3
            && basis.quadrature == Quadrature::Gauss
            && (points.plane * size_of::<Pack<T>>()).is_multiple_of(CACHE_WAY);
        Self {
            dim,
            n,
            nodes: n.pow(dim as u32),
            slab: (SLAB / points.plane).max(1) * points.plane,
            gap: if has_gaps { CACHE_LINE / size_of::<Pack<T>>() } else { 0 },
            points,
            interpolation: (basis.quadrature == Quadrature::Gauss).then(interpolation),
            derive: LineMatrix::new(collocation, Symmetry::Odd),
            derive_back: LineMatrix::new(&collocation.transpose(), Symmetry::Odd),
            squares: [
                square(values, values, Symmetry::Even),
                square(values, slopes, Symmetry::Odd),
                square(slopes, slopes, Symmetry::Even),
            ],
        }
    }

    /// An element whose [`Self::apply`] works on the coefficients of other 1D functions. They are the columns of `functions`,
    /// given at the nodes: first those that are even about the middle, then the odd ones.
    pub fn modal(dim: usize, basis: &Basis, functions: &Matrix) -> Self {
        let values = &basis.values * functions;
        let matrices =
            [LineMatrix::new(&values, Symmetry::FromModes), LineMatrix::new(&values.transpose(), Symmetry::ToModes)];
        Self { interpolation: Some(matrices), ..Self::new(dim, basis) }
    }

    /// The distance between neighbouring nodes along each axis.
    pub fn strides(&self) -> impl Iterator<Item = usize> + use<T> {
        [1, self.n, self.n * self.n].into_iter().take(self.dim)
    }

    /// Fills `points` with what `blocks` store at their quadrature points. `slot` is what they were made with, and
    /// `form` is of this element's degree.
    pub fn gather_points(
        &self,
        form: &Form,
        blocks: &Blocks<T>,
        slot: impl Fn(usize) -> OrientedCell,
        points: &mut [Pack<T>],
    ) {
        for block in (0..blocks.layouts.len()).filter(|_| blocks.tensors > 0) {
            let (shape, mut fields) = blocks.fields_mut(block, self.nodes, points);
            let slots = (0..T::LANES).map(|lane| slot(block * T::LANES + lane));
            if !fields.metric.is_empty()
                && slots.clone().any(|slot| form.points.metric.get(slot.cell as usize).is_none())
            {
                self.points.computed_metric(shape, Geometry::Multilinear, [pair_count(self.dim), 1], fields.metric);
            }
            fields.mu.fill(Pack::splat(1.0));
            fields.reaction.fill(Pack::zero());
            fields.robin.fill(Pack::zero());
            slots.enumerate().for_each(|(lane, slot)| copy_into_lane(form, slot, lane, &mut fields));
        }
    }

    /// Sets `values` to the cell matrices times `source`, or times `values` themselves. Needs four tensors of scratch.
    pub fn apply(
        &self,
        coefficients: Coefficients<T>,
        source: Option<&[Pack<T>]>,
        values: &mut [Pack<T>],
        mut scratch: Scratch<T>,
    ) {
        prefetch(coefficients.shapes.as_ptr(), 0..coefficients.shapes.len());
        let group = ((SLAB / self.nodes).max(1) * self.nodes).min(values.len());
        for (start, values) in (0..).step_by(group).zip(values.chunks_mut(group)) {
            let coefficients = coefficients.part(self.dim, start / self.nodes, values.len() / self.nodes);
            let (source, mut scratch) = (source.map(|source| &source[start..][..values.len()]), scratch.lend());
            if coefficients.has_lower_order_terms() {
                let (slabs, terms) = (self.slabs(0), scratch.take(values.len()));
                self.interpolate(slabs, source, values);
                self.points.lower_order_terms(coefficients, values, terms);
                self.diffuse(slabs, coefficients, values, scratch);
                pointwise!(values, terms = terms => values + terms);
                self.integrate_by_slabs(slabs, values, None);
            } else if self.gap > 0 {
                let (slabs, spaced) = (self.slabs(self.gap), scratch.take(self.nodes + self.n * self.gap));
                spaced.chunks_mut(slabs.pitch).for_each(|slab| slab[slabs.len..].fill(Pack::zero()));
                self.interpolate(slabs, source.or(Some(values)), spaced);
                self.diffuse(slabs, coefficients, spaced, scratch);
                self.integrate_by_slabs(slabs, spaced, Some(values));
            } else {
                self.interpolate(self.slabs(0), source, values);
                self.diffuse(self.slabs(0), coefficients, values, scratch);
                self.integrate_by_slabs(self.slabs(0), values, None);
            }
        }
    }

    /// As [`Self::apply`], but idle threads take some of the blocks if those are large. A single patch would else keep only
    /// one thread busy.
    pub fn apply_on_threads(
        &self,
        coefficients: Coefficients<T>,
        source: &[Pack<T>],
        values: &mut [Pack<T>],
        mut scratch: Scratch<T>,
    ) {
        if values.len() == self.nodes || self.nodes < THREADED_NODES {
            return self.apply(coefficients, Some(source), values, scratch);
        }
        let blocks = source.chunks(self.nodes).zip(values.chunks_mut(self.nodes)).enumerate();
        parallel::map(
            blocks.map(|block| (block, scratch.split_off(4, self.nodes))),
            |((block, (source, values)), scratch)| {
                self.apply(coefficients.part(self.dim, block, 1), Some(source), values, scratch);
            },
        );
    }

    /// The slabs of tensors that have so many unused packs after each plane.
    #[inline]
    fn slabs(&self, gap: usize) -> Slabs {
        let len = if gap > 0 { self.points.plane } else { self.slab };
        Slabs { len, pitch: len + gap, plane_stride: self.points.plane + gap }
    }

    /// Sets `values` to those at the quadrature points of `source`, which has no gaps, or of `values` themselves.
    #[inline]
    fn interpolate(&self, slabs: Slabs, source: Option<&[Pack<T>]>, values: &mut [Pack<T>]) {
        let Some([matrix, _]) = &self.interpolation else {
            return source.into_iter().for_each(|source| values.copy_from_slice(source));
        };
        for (start, values) in slabs.of(values) {
            match source {
                Some(source) => matrix.apply(1, &source[start..][..values.len()], values),
                None => matrix.apply_in_place(1, values),
            }
            if self.dim > 1 {
                matrix.apply_in_place(self.n, values);
            }
        }
        if self.dim == 3 {
            matrix.apply_in_place(slabs.plane_stride, values);
        }
    }

    /// Replaces values at the quadrature points by the diffusion term there, times the weights.
    fn diffuse(&self, slabs: Slabs, coefficients: Coefficients<T>, values: &mut [Pack<T>], mut scratch: Scratch<T>) {
        let (dim, n, slab) = (self.dim, self.n, slabs.len.min(values.len()));
        let (dx, dy, dz) = (scratch.take(slab), scratch.take(slab), scratch.take(values.len()));
        if dim == 3 {
            self.derive.apply(slabs.plane_stride, values, dz);
        }
        for ((start, values), (_, dz)) in slabs.of(values).zip(slabs.of(dz)) {
            let (dx, dy) = (&mut dx[..values.len()], &mut dy[..values.len()]);
            self.derive.apply(1, values, dx);
            if dim > 1 {
                self.derive.apply(n, values, dy);
            }
            self.points.diffusion(coefficients, start, [dx, dy, dz]);
            self.derive_back.apply(1, dx, values);
            if dim > 1 {
                self.derive_back.add(n, dy, values);
            }
        }
        if dim == 3 {
            self.derive_back.add(slabs.plane_stride, dz, values);
        }
    }

    /// The transpose of [`Self::interpolate`], into `target` if there is one.
    #[inline]
    fn integrate_by_slabs(&self, slabs: Slabs, values: &mut [Pack<T>], mut target: Option<&mut [Pack<T>]>) {
        let Some([_, transpose]) = &self.interpolation else { return };
        if self.dim == 3 {
            transpose.apply_in_place(slabs.plane_stride, values);
        }
        for (start, values) in slabs.of(values) {
            if self.dim > 1 {
                transpose.apply_in_place(self.n, values);
            }
            match &mut target {
                Some(target) => transpose.apply(1, values, &mut target[start..][..values.len()]),
                None => transpose.apply_in_place(1, values),
            }
        }
    }

    /// Turns weighted values at the quadrature points into their integrals against the basis functions.
    pub fn integrate(&self, values: &mut [Pack<T>]) {
        self.integrate_by_slabs(self.slabs(0), values, None);
    }

    /// Additions and multiplications that [`Self::apply`] takes for one cell of each of the blocks.
    pub fn operations(&self, blocks: &Blocks<T>) -> usize {
        let line = self.derive.operations() + self.interpolation.as_ref().map_or(0, |[matrix, _]| matrix.operations());
        let passes = self.nodes / self.n * self.dim * 2 * line + self.nodes * (self.dim - 1);
        blocks.layouts.iter().map(|layout| passes + self.points.operations(layout.geometry)).sum()
    }

    /// The reference fluxes of one block's `values` at the quadrature points, times the weights. Overwrites `values`.
    pub fn fluxes<'a>(
        &self,
        coefficients: Coefficients<T>,
        values: &mut [Pack<T>],
        scratch: &mut Scratch<'a, T>,
    ) -> [&'a mut [Pack<T>]; 3] {
        let mut fluxes = [(); 3].map(|()| scratch.take(self.nodes));
        self.interpolate(self.slabs(0), None, values);
        self.strides().zip(&mut fluxes).for_each(|(stride, slopes)| self.derive.apply(stride, values, slopes));
        self.points.diffusion(coefficients, 0, fluxes.each_mut().map(|flux| &mut **flux));
        fluxes
    }

    /// The metric at the quadrature points times the weights: for each of [`PAIRS`], a tensor for each block.
    pub fn metric<'a>(&self, coefficients: Coefficients<T>, scratch: &mut Scratch<'a, T>) -> &'a mut [Pack<T>] {
        let len = coefficients.layouts.len() * self.nodes;
        let metric = scratch.take(pair_count(self.dim) * len);
        for block in 0..coefficients.layouts.len() {
            self.points.metric(coefficients, block, [1, len], &mut metric[block * self.nodes..]);
        }
        metric
    }

    /// The integrals over one block's cells of the metric's entries, in the order of [`PAIRS`].
    pub fn integrated_metric(&self, coefficients: Coefficients<T>, mut scratch: Scratch<T>) -> [Pack<T>; 6] {
        let mut totals = [Pack::zero(); 6];
        for (total, entry) in totals.iter_mut().zip(self.metric(coefficients, &mut scratch).chunks_exact(self.nodes)) {
            vectorised!(simd => for pack in entry {
                total.store(total.load(simd) + pack.load(simd));
            });
        }
        totals
    }

    /// Sets `values` to the diagonals of the cell matrices.
    pub fn diagonal(&self, coefficients: Coefficients<T>, values: &mut [Pack<T>], mut scratch: Scratch<T>) {
        let metric = self.metric(coefficients, &mut scratch);
        values.fill(Pack::zero());
        for (term, (a, b)) in metric.chunks_exact_mut(values.len()).zip(PAIRS) {
            for (axis, stride) in self.strides().enumerate() {
                self.squares[usize::from(axis == a) + usize::from(axis == b)].apply_in_place(stride, term);
            }
            let copies = T::of(if a == b { 1.0 } else { 2.0 });
            pointwise!(values, term = term => term.mul_add(copies, values));
        }

        let term = &mut metric[..self.nodes];
        for (block, values) in values.chunks_exact_mut(self.nodes).enumerate() {
            let fields = coefficients.fields(self.dim, self.nodes, block);
            let reaction = (!fields.reaction.is_empty()).then_some((fields.reaction, 1, None));
            // A face's weights are already in the layer of its nodes, so the axis across it is left alone.
            let robin = (0..self.dim).filter(|_| !fields.robin.is_empty());
            for (weights, step, across) in
                robin.map(|axis| (&fields.robin[axis..], self.dim, Some(axis))).chain(reaction)
            {
                term.iter_mut().zip(weights.iter().step_by(step)).for_each(|(term, weight)| *term = *weight);
                for (_, stride) in self.strides().enumerate().filter(|&(axis, _)| Some(axis) != across) {
                    self.squares[0].apply_in_place(stride, term);
                }
                pointwise!(values, term = term => values + term);
            }
        }
    }
}
