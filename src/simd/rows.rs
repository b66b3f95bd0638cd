//! Moving numbers between the lanes of a block and a global vector.
//!
//! A *row* is a run of consecutive numbers that all belong in one lane. Rows are moved by transposing squares in
//! registers, which is several times cheaper than moving each number to its lane.

use std::ops::Range;

use fearless_simd::{Select, SimdMask};

use super::{MOST_LANES, Pack, Real, Simd, SimdFloat, vectorised};

/// Where each square starts, in rows of at least its width. The last one overlaps its neighbour.
#[inline(always)]
fn squares(width: usize, len: usize) -> impl Iterator<Item = usize> {
    assert!(len >= width);
    (0..len.div_ceil(width)).map(move |square| (square * width).min(len - width))
}

/// Puts entry `k` of each lane's row in `block[places[k]]`.
pub(crate) fn rows_to_packs<T: Real>(rows: &[&[T]; MOST_LANES], places: &[u16], block: &mut [Pack<T>]) {
    #[inline(always)]
    fn by_parts<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        rows: &[&[T]],
        places: &[u16],
        block: &mut [Pack<T>],
    ) {
        for part in Pack::<T>::parts::<S, V>() {
            // Local copies of equal length let the compiler drop most bounds checks.
            let mut own: [&[T]; MOST_LANES] = Default::default();
            own.iter_mut().zip(&rows[part * V::LEN..][..V::LEN]).for_each(|(own, row)| *own = &row[..places.len()]);
            for at in squares(V::LEN, places.len()) {
                let mut square = [V::splat(simd, T::ZERO); MOST_LANES];
                for (vector, row) in square.iter_mut().zip(own).take(V::LEN) {
                    *vector = V::from_slice(simd, &row[at..at + V::LEN]);
                }
                for (&column, &place) in transposed(square).iter().zip(&places[at..at + V::LEN]) {
                    block[place as usize].store_part(part, column);
                }
            }
        }
    }
    vectorised!(simd => by_parts::<T, _, T::Register<_>>(simd, rows, places, block));
}

/// The inverse of [`rows_to_packs`]. A lane whose row is empty is left out.
pub(crate) fn packs_to_rows<T: Real>(block: &[Pack<T>], places: &[u16], rows: &mut [&mut [T]; MOST_LANES]) {
    #[inline(always)]
    fn by_parts<T: Real, S: Simd, V: SimdFloat<S, Element = T>>(
        simd: S,
        block: &[Pack<T>],
        places: &[u16],
        rows: &mut [&mut [T]],
    ) {
        for part in Pack::<T>::parts::<S, V>() {
            let mut own: [&mut [T]; MOST_LANES] = Default::default();
            own.iter_mut().zip(&mut rows[part * V::LEN..][..V::LEN]).for_each(|(own, row)| *own = row);
            for at in squares(V::LEN, places.len()) {
                let mut square = [V::splat(simd, T::ZERO); MOST_LANES];
                for (column, &place) in square.iter_mut().zip(&places[at..at + V::LEN]) {
                    *column = block[place as usize].load_part(simd, part);
                }
                for (vector, row) in transposed(square).iter().zip(&mut own).take(V::LEN) {
                    if let Some(numbers) = row.get_mut(at..at + V::LEN) {
                        vector.store_slice(numbers);
                    }
                }
            }
        }
    }
    vectorised!(simd => by_parts::<T, _, T::Register<_>>(simd, block, places, rows));
}

/// The transpose of as many of the vectors as they have lanes: a perfect shuffle for each bit of a lane's number.
#[inline(always)]
fn transposed<S: Simd, V: SimdFloat<S>>(square: [V; MOST_LANES]) -> [V; MOST_LANES] {
    #[inline(always)]
    fn shuffled<S: Simd, V: SimdFloat<S>>(square: [V; MOST_LANES], wanted: bool) -> [V; MOST_LANES] {
        let mut next = square;
        for i in 0..if wanted { V::LEN / 2 } else { 0 } {
            (next[2 * i], next[2 * i + 1]) = square[i].interleave(square[i + V::LEN / 2]);
        }
        next
    }
    let square = shuffled(shuffled(square, true), V::LEN > 2);
    shuffled(shuffled(square, V::LEN > 4), V::LEN > 8)
}

/// Moves values within each set of `N` packs: in the lanes of the bit set `lanes[k]`, packs whose numbers in the set
/// differ in bit `k` are swapped.
pub(crate) fn swap_lanes<T: Real, const N: usize>(lanes: [u16; 3], sets: &[u16], block: &mut [Pack<T>]) {
    #[inline(always)]
    fn swapped<S: Simd, V: SimdFloat<S>, const N: usize>(simd: S, lanes: u16, bit: usize, set: [V; N]) -> [V; N] {
        let (mask, mut next) = (V::Mask::from_bitmask(simd, lanes.into()), set);
        for i in 0..if bit < N { N } else { 0 } {
            next[i] = mask.select(set[i ^ bit], set[i]);
        }
        next
    }
    vectorised!(simd => {
        let (block, [x, y, z]) = (&mut *block, lanes);
        for places in sets.as_chunks::<N>().0 {
            let mut set = [Pack::<T>::zero().load(simd); N];
            for (vector, &place) in set.iter_mut().zip(places) {
                *vector = block[place as usize].load(simd);
            }
            let set = swapped(simd, z, 4, swapped(simd, y, 2, swapped(simd, x, 1, set)));
            for (&vector, &place) in set.iter().zip(places) {
                block[place as usize].store(vector);
            }
        }
    });
}

/// Sets each lane of `block[places[k]]` to what `read` gives for it and its number in the `k`th of `indices`.
#[inline(always)]
pub(crate) fn gather<'a, T: Real>(
    indices: impl Iterator<Item = &'a [u32]>,
    places: &[u16],
    block: &mut [Pack<T>],
    read: impl Fn(usize, usize) -> T,
) {
    for (indices, &place) in indices.zip(places) {
        let (pack, indices) = (&mut block[place as usize], &indices[..T::LANES]);
        for lane in 0..T::LANES {
            pack[lane] = read(lane, indices[lane] as usize);
        }
    }
}

/// The inverse of [`gather`], for the first `lanes` lanes: calls `write(lane, index, value)`.
#[inline(always)]
pub(crate) fn scatter<'a, T: Real>(
    indices: impl Iterator<Item = &'a [u32]>,
    places: &[u16],
    block: &[Pack<T>],
    lanes: usize,
    mut write: impl FnMut(usize, usize, T),
) {
    for (indices, &place) in indices.zip(places) {
        let (pack, indices) = (&block[place as usize], &indices[..T::LANES]);
        // The usual case has a loop of its own, which the compiler unrolls.
        if lanes >= T::LANES {
            (0..T::LANES).for_each(|lane| write(lane, indices[lane] as usize, pack[lane]));
        } else {
            (0..lanes).for_each(|lane| write(lane, indices[lane] as usize, pack[lane]));
        }
    }
}

/// Starts loading a range of an array into the cache, or as much of it as the first level holds. Reads through a table of
/// indices are too irregular for the processor to foresee, and would wait for memory one at a time.
#[inline(always)]
pub(crate) fn prefetch<T>(_array: *const T, _range: Range<usize>) {
    #[cfg(target_arch = "x86_64")]
    for index in _range.step_by(64 / size_of::<T>()).take(512) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: SSE is part of x86-64, and a prefetch, of any address, has no effect that a program can see.
        #[allow(unsafe_code)]
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(_array.wrapping_add(index).cast());
        }
    }
}
