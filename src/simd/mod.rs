//! Lanes: one number for each of several cells, worked on by one instruction.
//!
//! The width of a [`Pack`] is fixed for each architecture, so that data is laid out alike whichever instructions
//! [`vectorised!`] finds at run time: on x86 a pack is one AVX-512 register, two of AVX2 or four of SSE2.

mod dispatch;
mod rows;
mod scratch;

use std::{
    cell::Cell,
    ops::{Deref, DerefMut, Neg, Range},
    thread::LocalKey,
};

use bytemuck::{Pod, Zeroable};
pub(crate) use dispatch::{InstructionSet, instruction_set, vectorised};
pub(crate) use fearless_simd::{Simd, SimdBase, SimdFloat};
pub(crate) use rows::{gather, packs_to_rows, prefetch, rows_to_packs, scatter, swap_lanes};
pub(crate) use scratch::Scratch;

/// The length of arrays with an entry for each lane, whatever the precision.
pub(crate) const MOST_LANES: usize = f32::LANES;

/// So many packs go through consecutive passes together: enough to be worth a call, and few enough to stay in the
/// first-level cache with their derivatives.
pub(crate) const SLAB: usize = 8192 / size_of::<Pack<f64>>();

/// `f32` or `f64`.
pub(crate) trait Real: fearless_simd::SimdFloatElement + Pod + Neg<Output = Self> + Send + Sync {
    const LANES: usize;
    const ZERO: Self;
    const ONE: Self;
    type Lanes: Pod + Send + Sync + AsRef<[Self]> + AsMut<[Self]>;
    /// A pack in registers.
    type Vector<S: Simd>: SimdFloat<S, Element = Self>;
    /// As much of a pack as one register holds. Kernels with many live values take a pack in such parts.
    type Register<S: Simd>: SimdFloat<S, Element = Self>;

    fn of(value: f64) -> Self;
    fn get(self) -> f64;
    fn scratch() -> &'static LocalKey<Cell<Vec<Pack<Self>>>>;
}

macro_rules! real {
    ($real:ty, $register:ident, $vector:ident, $lanes:literal) => {
        impl Real for $real {
            const LANES: usize = $lanes;
            const ZERO: Self = 0.0;
            const ONE: Self = 1.0;
            type Lanes = [$real; $lanes];
            type Vector<S: Simd> = fearless_simd::$vector<S>;
            type Register<S: Simd> = S::$register;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn get(self) -> f64 {
                self.into()
            }

            fn scratch() -> &'static LocalKey<Cell<Vec<Pack<Self>>>> {
                thread_local!(static SCRATCH: Cell<Vec<Pack<$real>>> = const { Cell::new(Vec::new()) });
                &SCRATCH
            }
        }
        const _: () = assert!(size_of::<Pack<$real>>() == size_of::<[$real; $lanes]>());
    };
}

#[cfg(target_arch = "x86_64")]
real!(f64, f64s, f64x8, 8);
#[cfg(target_arch = "x86_64")]
real!(f32, f32s, f32x16, 16);
// One 128-bit register a pack. With two, a line no longer fits in the 16 registers that wasm gets on x86.
#[cfg(not(target_arch = "x86_64"))]
real!(f64, f64s, f64x2, 2);
#[cfg(not(target_arch = "x86_64"))]
real!(f32, f32s, f32x4, 4);

/// One number for each of [`Real::LANES`] cells. The values of that many cells are called a *block*.
#[derive(Clone, Copy)]
#[repr(C)]
#[cfg_attr(target_arch = "x86_64", repr(align(64)))]
#[cfg_attr(not(target_arch = "x86_64"), repr(align(16)))]
pub(crate) struct Pack<T: Real>(T::Lanes);

// SAFETY: a pack is an array of floats, and `real!` asserts that its alignment adds no padding.
#[allow(unsafe_code)]
unsafe impl<T: Real> Zeroable for Pack<T> {}
// SAFETY: as above.
#[allow(unsafe_code)]
unsafe impl<T: Real> Pod for Pack<T> {}

impl<T: Real> Pack<T> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self::zeroed()
    }

    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self::from_fn(|_| value)
    }

    #[inline(always)]
    pub fn from_fn(mut lane: impl FnMut(usize) -> f64) -> Self {
        let mut pack = Self::zero();
        pack.iter_mut().enumerate().for_each(|(index, value)| *value = T::of(lane(index)));
        pack
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> T::Vector<S> {
        SimdBase::from_slice(simd, self)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, vector: T::Vector<S>) {
        vector.store_slice(self);
    }

    /// The numbers of its parts, if it is taken in vectors of type `V`.
    #[inline(always)]
    pub fn parts<S: Simd, V: SimdFloat<S>>() -> Range<usize> {
        0..T::LANES / V::LEN
    }

    #[inline(always)]
    pub fn load_part<S: Simd, V: SimdFloat<S, Element = T>>(&self, simd: S, part: usize) -> V {
        V::from_slice(simd, &self[part * V::LEN..][..V::LEN])
    }

    #[inline(always)]
    pub fn store_part<S: Simd, V: SimdFloat<S, Element = T>>(&mut self, part: usize, vector: V) {
        vector.store_slice(&mut self[part * V::LEN..][..V::LEN]);
    }
}

impl<T: Real> Deref for Pack<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        self.0.as_ref()
    }
}

impl<T: Real> DerefMut for Pack<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        self.0.as_mut()
    }
}

/// `pointwise!(x, y = ys, z = zs => x + y * z)` sets each pack of the slice `x` to the expression.
macro_rules! pointwise {
    ($out:ident $(, $name:ident = $slice:expr)* => $value:expr) => {{
        $(let $name = &$slice[..];)*
        $crate::simd::vectorised!(simd => {
            // Local slices of equal length let the compiler drop the bounds checks.
            let packs = &mut $out[..];
            $(let $name = &$name[..packs.len()];)*
            for index in 0..packs.len() {
                #[allow(unused_variables)]
                let $out = packs[index].load(simd);
                $(let $name = $name[index].load(simd);)*
                packs[index].store($value);
            }
        })
    }};
}
pub(crate) use pointwise;

/// Sets each of `out` to the sum of `packs`, weighted by its entry of `weights`.
pub(crate) fn combine<T: Real, const N: usize>(packs: [Pack<T>; N], weights: &[[T; N]], out: &mut [Pack<T>]) {
    vectorised!(simd => for (pack, weights) in out.iter_mut().zip(weights) {
        let mut sum = packs[0].load(simd) * weights[0];
        for k in 1..N {
            sum = packs[k].load(simd).mul_add(weights[k], sum);
        }
        pack.store(sum);
    });
}
