//! Between *rows*, where each cell's values follow one another, and packs.
//!
//! Global vectors are read and written a cell at a time, because that is the order which the processor can prefetch.
//! Turning whole squares of values in registers is then much cheaper than moving each to its lane.

use std::ops::Range;

use super::{Pack, Real, Scratch, Simd, SimdBase, vectorised};

/// One row for each lane of a block.
pub(crate) struct Rows<'a, T> {
    /// With room for a pack after the last row, since rows are moved a pack at a time.
    numbers: &'a mut [T],
    len: usize,
}

impl<'a, T: Real> Rows<'a, T> {
    pub fn new(scratch: &mut Scratch<'a, T>, len: usize) -> Self {
        Self { numbers: bytemuck::cast_slice_mut(scratch.take(len + 1)), len }
    }

    /// The rows, end to end.
    pub fn all(&mut self) -> &mut [T] {
        &mut self.numbers[..T::LANES * self.len]
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [T]> {
        self.numbers.chunks_exact_mut(self.len).take(T::LANES)
    }

    /// Puts column `k` in `block[places[k]]`.
    pub fn to_packs(&self, places: &[u16], block: &mut [Pack<T>]) {
        rows_to_packs(self.numbers, &self.starts(), &places[..self.len], block);
    }

    /// The inverse of [`Self::to_packs`].
    pub fn fill_from(&mut self, places: &[u16], block: &[Pack<T>]) {
        packs_to_rows(block, &places[..self.len], &self.starts()[..T::LANES], self.numbers);
    }

    fn starts(&self) -> [u32; 16] {
        std::array::from_fn(|lane| (lane * self.len) as u32)
    }
}

/// Where each square starts. The last one overlaps its neighbour, so only rows shorter than a pack are overrun.
#[inline(always)]
fn squares<T: Real>(len: usize) -> impl Iterator<Item = usize> {
    (0..len.div_ceil(T::LANES)).map(move |square| (square * T::LANES).min(len.saturating_sub(T::LANES)))
}

/// Puts entry `k` of the rows that begin at `starts` in `block[places[k]]`. Lanes past the last row repeat it.
pub(crate) fn rows_to_packs<T: Real>(numbers: &[T], starts: &[u32], places: &[u16], block: &mut [Pack<T>]) {
    let starts: [usize; 16] = std::array::from_fn(|lane| starts[lane.min(starts.len() - 1)] as usize);
    vectorised!(simd => {
        let (numbers, places, block) = (numbers, places, &mut *block);
        for at in squares::<T>(places.len()) {
            let (mut square, numbers, places) = ([Pack::<T>::zero().load(simd); 16], &numbers[at..], &places[at..]);
            for (row, start) in square.iter_mut().zip(starts).take(T::LANES) {
                *row = SimdBase::from_slice(simd, &numbers[start..start + T::LANES]);
            }
            for (k, column) in transposed::<T, _>(square).iter().enumerate().take(T::LANES) {
                if let Some(&place) = places.get(k) {
                    block[place as usize].store(*column);
                }
            }
        }
    });
}

/// The inverse of [`rows_to_packs`].
pub(crate) fn packs_to_rows<T: Real>(block: &[Pack<T>], places: &[u16], starts: &[u32], numbers: &mut [T]) {
    vectorised!(simd => {
        let (numbers, starts, places, block) = (&mut *numbers, starts, places, block);
        for at in squares::<T>(places.len()) {
            let (mut square, numbers, places) = ([Pack::<T>::zero().load(simd); 16], &mut numbers[at..], &places[at..]);
            for (k, column) in square.iter_mut().enumerate().take(T::LANES) {
                if let Some(&place) = places.get(k) {
                    *column = block[place as usize].load(simd);
                }
            }
            for (lane, row) in transposed::<T, _>(square).iter().enumerate().take(T::LANES) {
                if let Some(&start) = starts.get(lane) {
                    row.store_slice(&mut numbers[start as usize..][..T::LANES]);
                }
            }
        }
    });
}

/// The transpose of the first `LANES` vectors: a perfect shuffle for each bit of a lane's number.
#[inline(always)]
fn transposed<T: Real, S: Simd>(square: [T::Vector<S>; 16]) -> [T::Vector<S>; 16] {
    #[inline(always)]
    fn shuffled<T: Real, S: Simd>(square: [T::Vector<S>; 16], wanted: bool) -> [T::Vector<S>; 16] {
        let mut next = square;
        for i in 0..if wanted { T::LANES / 2 } else { 0 } {
            (next[2 * i], next[2 * i + 1]) = square[i].interleave(square[i + T::LANES / 2]);
        }
        next
    }
    let square = shuffled::<T, S>(shuffled::<T, S>(square, true), T::LANES > 2);
    shuffled::<T, S>(shuffled::<T, S>(square, T::LANES > 4), T::LANES > 8)
}

/// `row[k] = read(indices[k])`, unrolled, since the loop would cost as much as its body.
#[inline(always)]
pub(crate) fn pick<T, I: Copy>(row: &mut [T], indices: &[I], read: impl Fn(I) -> T) {
    let len = row.len().min(indices.len());
    let ((fours, rest), (index_fours, index_rest)) = (row[..len].as_chunks_mut::<4>(), indices[..len].as_chunks::<4>());
    for (four, &[a, b, c, d]) in fours.iter_mut().zip(index_fours) {
        *four = [read(a), read(b), read(c), read(d)];
    }
    rest.iter_mut().zip(index_rest).for_each(|(value, &index)| *value = read(index));
}

/// Starts loading a range of an array into the cache. Reads through a table of indices are too irregular for the
/// processor to foresee, and would wait for memory one at a time.
#[inline(always)]
pub(crate) fn prefetch<T>(_array: *const T, _range: Range<usize>) {
    #[cfg(target_arch = "x86_64")]
    for index in _range.step_by(64 / size_of::<T>()) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: SSE is part of x86-64, and a prefetch, of any address, has no effect that a program can see.
        #[allow(unsafe_code)]
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(_array.wrapping_add(index).cast());
        }
    }
}
