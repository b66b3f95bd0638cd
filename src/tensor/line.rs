//! Applies a 1D matrix to every line of a tensor along one axis: the inner kernel of sum factorisation. Most of the
//! time is spent here, and it is the only code that is compiled for every degree.
//!
//! It uses the even–odd decomposition. Nodes and quadrature points are symmetric about the middle of the cell, so a
//! matrix can act separately on the sums and on the differences of mirrored entries. That halves the multiplications.

#![allow(unsafe_code)] // Lines are strided, and source and target may be the same tensor: neither suits slices.

use std::ptr::NonNull;

use crate::{
    dense::Matrix,
    simd::{Pack, Real, Scratch, Simd, SimdBase, SimdFloat, vectorised},
};

/// How a matrix behaves when its rows and columns are both reversed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Symmetry {
    /// It stays the same, like an interpolation matrix.
    Even,
    /// It changes sign, like a differentiation matrix.
    Odd,
    /// It maps values to the coefficients of functions such as 1D eigenfunctions (modes). Its first rows are symmetric about
    /// the middle and the others antisymmetric.
    ToModes,
    /// The transpose of a `ToModes` matrix.
    FromModes,
}

/// The variants that [`sweep`] is compiled in: one for each [`Symmetry`], `RESIZE` for an even matrix that is not
/// square, and `ODD_ADD` for an odd one whose product is added to the target.
const EVEN: u8 = 0;
const RESIZE: u8 = 1;
const ODD: u8 = 2;
const ODD_ADD: u8 = 3;
const TO_MODES: u8 = 4;
const FROM_MODES: u8 = 5;

/// A line of more nodes than this does not fit in sixteen registers beside its sums.
const LONG: usize = 12;

/// A 1D matrix of up to 16 columns, stored in its even–odd decomposition.
pub(crate) struct LineMatrix<T: Real> {
    rows: usize,
    columns: usize,
    symmetry: Symmetry,
    /// The entries at either end of a line that are neither read nor written. Only matrices of modes skip any.
    skip: usize,
    /// For each row of the upper half: the coefficients of the sums of mirrored entries, then those of the differences.
    /// Each is repeated as often as [`copies`] says.
    halves: Vec<Pack<T>>,
    kernel: Kernel<T>,
    /// The kernel that adds to the target. Only odd matrices have one.
    adding: Option<Kernel<T>>,
}

/// The lines of a tensor along one axis. There are `groups` consecutive groups, each of `stride` interleaved lines, so
/// the entries of one line are `stride` apart.
struct Lines<T: Real> {
    source: NonNull<Pack<T>>,
    target: NonNull<Pack<T>>,
    stride: usize,
    groups: usize,
}

impl<T: Real> LineMatrix<T> {
    pub fn new(matrix: &Matrix, symmetry: Symmetry) -> Self {
        let (rows, columns) = (matrix.rows(), matrix.columns());
        assert!(rows == columns || symmetry == Symmetry::Even);
        let adding = (symmetry == Symmetry::Odd).then(|| kernel::<T, ODD_ADD>(columns));
        let kernel = match symmetry {
            Symmetry::Even if rows == columns => kernel::<T, EVEN>(columns),
            Symmetry::Even => kernel::<T, RESIZE>(columns),
            Symmetry::Odd => kernel::<T, ODD>(columns),
            Symmetry::ToModes => kernel::<T, TO_MODES>(columns),
            Symmetry::FromModes => kernel::<T, FROM_MODES>(columns),
        };
        let entry = |i: usize, j: usize| {
            let (mirror, is_sum) = (columns - 1 - j, j < columns.div_ceil(2));
            match symmetry {
                Symmetry::FromModes => matrix[(i, j)],
                Symmetry::ToModes if is_sum => matrix[(i, j)],
                Symmetry::ToModes => matrix[(rows - 1 - i, mirror)],
                _ if j == mirror => matrix[(i, j)],
                _ if is_sum => (matrix[(i, j)] + matrix[(i, mirror)]) / 2.0,
                _ => (matrix[(i, mirror)] - matrix[(i, j)]) / 2.0,
            }
        };
        let (count, copies) = (rows.div_ceil(2) * columns, vectorised!(simd => copies::<T, _>(simd, columns)));
        let number = |k: usize| if k < count { entry(k / columns, k % columns) } else { 0.0 };
        let pack = |first: usize| Pack::from_fn(|lane| number((first + lane) / copies));
        let halves = (0..count * copies).step_by(T::LANES).map(pack).collect();
        Self { rows, columns, symmetry, skip: 0, halves, kernel, adding }
    }

    /// The same matrix of modes, on lines that have a further node at either end.
    pub fn between_ends(self) -> Self {
        assert!(matches!(self.symmetry, Symmetry::ToModes | Symmetry::FromModes));
        Self { skip: 1, ..self }
    }

    /// Sets `target` to the matrix times each line of `source`, along the axis whose nodes are `stride` apart.
    pub fn apply(&self, stride: usize, source: &[Pack<T>], target: &mut [Pack<T>]) {
        self.run(self.kernel, stride, Some(source), target);
    }

    /// As [`Self::apply`], but adds to `target`. Only for odd matrices.
    pub fn add(&self, stride: usize, source: &[Pack<T>], target: &mut [Pack<T>]) {
        self.run(self.adding.expect("only odd matrices are added"), stride, Some(source), target);
    }

    pub fn apply_in_place(&self, stride: usize, tensor: &mut [Pack<T>]) {
        self.run(self.kernel, stride, None, tensor);
    }

    /// Applies the matrix, which need not be square, along each of `dim` axes in turn. `scratch` must hold twice the
    /// larger of `source` and `target`.
    pub fn apply_to_all_axes(&self, dim: usize, source: &[Pack<T>], target: &mut [Pack<T>], mut scratch: Scratch<T>) {
        if dim == 1 {
            return self.apply(1, source, target);
        }
        let first = scratch.take(source.len() / self.columns * self.rows);
        self.apply(1, source, first);
        if dim == 2 {
            return self.apply(self.rows, first, target);
        }
        let second = scratch.take(first.len() / self.columns * self.rows);
        self.apply(self.rows, first, second);
        self.apply(self.rows * self.rows, second, target);
    }

    /// Additions and multiplications for one line.
    pub fn operations(&self) -> usize {
        let folds = if self.symmetry == Symmetry::FromModes { 0 } else { self.columns / 2 * 2 };
        let unfolds = if self.symmetry == Symmetry::ToModes { 0 } else { self.rows };
        folds + self.rows.div_ceil(2) * (2 * self.columns).saturating_sub(2) + unfolds
    }

    fn run(&self, kernel: Kernel<T>, stride: usize, source: Option<&[Pack<T>]>, target: &mut [Pack<T>]) {
        let ends = 2 * self.skip;
        let groups = target.len() as u32 / (stride * (self.rows + ends)) as u32;
        assert_eq!(source.map_or(target.len(), <[_]>::len), groups as usize * stride * (self.columns + ends));
        let target = NonNull::from(target).cast();
        let source = source.map_or(target, |source| NonNull::from(source).cast());
        // SAFETY: the kernel was chosen for this matrix, and both tensors hold all the lines, as checked above.
        unsafe { kernel(self, &Lines { source, target, stride, groups: groups as usize }) }
    }
}

/// [`sweep`] for one length and variant.
type Kernel<T> = unsafe fn(&LineMatrix<T>, &Lines<T>);

fn kernel<T: Real, const VARIANT: u8>(columns: usize) -> Kernel<T> {
    unsafe fn run<T: Real, const N: usize, const VARIANT: u8>(matrix: &LineMatrix<T>, lines: &Lines<T>) {
        // SAFETY: the caller's promise is that of `sweep`.
        vectorised!(simd => unsafe {
            // With a constant stride, finding the nodes takes no instructions, which saves up to a fifth of them. That needs
            // further copies of the kernel, so it is done only for degrees 3 and 7, which the cycles of all higher ones visit.
            // WebAssembly, whose addressing is dearer, has them for degree 15 too.
            let is_common = (matches!(N, 4 | 8) || (N == 16 && cfg!(target_family = "wasm"))) && VARIANT != RESIZE;
            match lines.stride {
                1 if is_common => sweep::<T, _, T::Register<_>, N, VARIANT>(simd, matrix, &Lines { stride: 1, ..*lines }),
                stride if is_common && stride == N => {
                    sweep::<T, _, T::Register<_>, N, VARIANT>(simd, matrix, &Lines { stride: N, ..*lines })
                }
                _ if copies::<T, _>(simd, N) > 1 => sweep::<T, _, T::Register<_>, N, VARIANT>(simd, matrix, lines),
                _ => sweep::<T, _, T::Vector<_>, N, VARIANT>(simd, matrix, lines),
            }
        })
    }
    macro_rules! by_length {
        ($($n:literal)+) => { [$(run::<T, $n, VARIANT> as Kernel<T>),+][columns - 1] };
    }
    by_length!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
}

/// How often each coefficient of a matrix is stored: once, or to fill a register.
///
/// The kernel waits for loads and stores, not for arithmetic. Where a pack takes several registers, a line of whole packs
/// would not fit in them. So the kernel takes a register of each node at a time, with coefficients that need no broadcast.
/// The longest lines do not fit even so, and there whole packs gain by sharing each broadcast. WebAssembly has packs of one
/// register, but needs a further instruction to broadcast.
#[inline(always)]
fn copies<T: Real, S: Simd>(_: S, columns: usize) -> usize {
    let register = T::Register::<S>::LEN;
    if (register < T::LANES && columns <= LONG) || cfg!(target_family = "wasm") { register } else { 1 }
}

/// Applies a matrix of `N` columns to all the lines, with as many lanes at a time as `V` has.
///
/// # Safety
/// The source must hold all of `lines` with a node for each column, and the target with one for each row,
/// besides those that the matrix skips.
#[inline(always)]
unsafe fn sweep<T: Real, S: Simd, V: SimdFloat<S, Element = T>, const N: usize, const VARIANT: u8>(
    simd: S,
    matrix: &LineMatrix<T>,
    lines: &Lines<T>,
) {
    // A vector is an array of its lanes, and is aligned no more strictly than the pack that it is a part of.
    const { assert!(size_of::<V>() == V::LEN * size_of::<T>() && align_of::<V>() <= size_of::<V>()) };
    let (source, target) = (lines.source.cast::<V>(), lines.target.cast::<V>());
    let (stride, groups) = (lines.stride * (T::LANES / V::LEN), lines.groups);
    let rows = if VARIANT == RESIZE { matrix.rows } else { N };
    let skip = if VARIANT == TO_MODES || VARIANT == FROM_MODES { matrix.skip } else { 0 };
    let copies = copies::<T, S>(simd, N);
    let halves = &bytemuck::cast_slice::<_, T>(&matrix.halves)[..rows.div_ceil(2) * N * copies];
    // Macros, since a closure that is not inlined would lose the instructions.
    macro_rules! stored {
        ($k:expr) => {
            if copies > 1 { V::from_slice(simd, &halves[$k * copies..][..copies]) } else { V::splat(simd, halves[$k]) }
        };
    }
    let zero = V::splat(simd, T::ZERO);
    // The registers that the line leaves free hold the first coefficients.
    let (mut held, holds) = (
        [zero; 8],
        if VARIANT == RESIZE || N > 8 || (N > 4 && cfg!(target_family = "wasm")) {
            0
        } else {
            (N.div_ceil(2) * N).min(12 - N)
        },
    );
    for (k, held) in held.iter_mut().enumerate().take(holds) {
        *held = stored!(k);
    }
    // The sum of the entries of a line, each times its coefficient in row `i`.
    macro_rules! product {
        ($i:expr, $x:expr, $columns:expr) => {{
            let mut sum = zero;
            for j in $columns {
                let factor = if $i * N + j < holds { held[$i * N + j] } else { stored!($i * N + j) };
                sum = if j == $columns.start { $x[j] * factor } else { $x[j].mul_add(factor, sum) };
            }
            sum
        }};
    }
    let (sums, differences) = (0..N.div_ceil(2), N.div_ceil(2)..N);
    // Only half of a long line fits in the registers, so all its even products come first. The rest waits in memory.
    let mut memory = ([zero; N], [zero; 8]);
    let (waiting, evens) = (&mut memory.0, &mut memory.1);
    let (waiting, evens) = if N > LONG { std::hint::black_box((waiting, evens)) } else { (waiting, evens) };
    for group in 0..groups {
        for line in 0..stride {
            let from = (group * (N + 2 * skip) + skip) * stride + line;
            let to = (group * (rows + 2 * skip) + skip) * stride + line;
            let mut x = [zero; N];
            for (j, x) in x.iter_mut().enumerate() {
                // SAFETY: node `j < N` of one of the source's lines. The line is read whole before it is written.
                *x = unsafe { source.add(from + j * stride).read() };
            }
            if VARIANT != FROM_MODES {
                for j in 0..N / 2 {
                    (x[j], x[N - 1 - j]) = (x[j] + x[N - 1 - j], x[j] - x[N - 1 - j]);
                }
            }
            if N > LONG {
                differences.clone().for_each(|j| waiting[j] = x[j]);
                for (i, even) in evens.iter_mut().enumerate().take(rows.div_ceil(2)) {
                    *even = product!(i, x, sums.clone());
                }
                differences.clone().for_each(|j| x[j] = waiting[j]);
            }
            for i in 0..rows.div_ceil(2) {
                let even = if N > LONG { evens[i] } else { product!(i, x, sums.clone()) };
                let odd = product!(i, x, differences.clone());
                let (low, high) = match VARIANT {
                    TO_MODES => (even, odd),
                    ODD | ODD_ADD => (even + odd, odd - even),
                    _ => (even + odd, even - odd),
                };
                // SAFETY: nodes below `rows` of one of the target's lines.
                unsafe {
                    let mirror = rows - 1 - i;
                    if mirror != i {
                        let node = target.add(to + mirror * stride);
                        node.write(if VARIANT == ODD_ADD { node.read() + high } else { high });
                    }
                    let node = target.add(to + i * stride);
                    node.write(if VARIANT == ODD_ADD { node.read() + low } else { low });
                }
            }
        }
    }
}
