//! The vector that the patches of a colour update at once, on several threads.
//!
//! A patch reads the nodes of its cells and writes only its inner ones, all of whose cells are its own. Patches of
//! one colour share no cell, so no node is written by one of them and used by another.

#![allow(unsafe_code)] // Which nodes a patch has is in the mesh, where the borrow checker cannot see it.

use std::{marker::PhantomData, ops::Range};

use crate::simd::MOST_LANES;

#[derive(Clone, Copy)]
pub(super) struct Disjoint<'a, T> {
    start: *mut T,
    len: usize,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: the threads touch disjoint entries, or only read them, as explained above.
unsafe impl<T: Send + Sync> Sync for Disjoint<'_, T> {}

impl<'a, T: Copy> Disjoint<'a, T> {
    /// # Safety
    /// Threads must work on different patches of one colour, each only on the nodes described above. A row must not
    /// overlap another that is lent for writing, nor be kept past a write.
    pub unsafe fn new(x: &'a mut [T]) -> Self {
        Self { start: x.as_mut_ptr(), len: x.len(), borrow: PhantomData }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> T {
        assert!(index < self.len);
        // SAFETY: in bounds, and no other thread writes this entry.
        unsafe { *self.start.add(index) }
    }

    #[inline(always)]
    pub fn set(&self, index: usize, value: T) {
        assert!(index < self.len);
        // SAFETY: in bounds, and no other thread uses this entry.
        unsafe { *self.start.add(index) = value }
    }

    /// The interior of one of the patch's cells.
    #[inline(always)]
    pub fn row(&self, range: Range<usize>) -> &[T] {
        assert!(range.start <= range.end && range.end <= self.len);
        // SAFETY: in bounds, and no other thread uses these entries.
        unsafe { std::slice::from_raw_parts(self.start.add(range.start), range.len()) }
    }

    /// Lends out the interiors of different cells of the patches, followed by empty rows.
    #[inline(always)]
    pub fn with_rows(
        &self,
        ranges: impl Iterator<Item = Range<usize>>,
        work: impl FnOnce(&mut [&mut [T]; MOST_LANES]),
    ) {
        let mut rows: [&mut [T]; MOST_LANES] = Default::default();
        for (row, range) in rows.iter_mut().zip(ranges) {
            assert!(range.start <= range.end && range.end <= self.len);
            // SAFETY: in bounds; interiors do not overlap, and no other thread uses them.
            *row = unsafe { std::slice::from_raw_parts_mut(self.start.add(range.start), range.len()) };
        }
        work(&mut rows);
    }
}
