//! Working memory that belongs to the thread, so that no kernel allocates: wasm's allocator has one global lock.

use super::{Pack, Real};

/// The part of the thread's memory that is still free. Its contents are whatever was left there.
pub(crate) struct Scratch<'a, T: Real>(&'a mut [Pack<T>]);

impl<'a, T: Real> Scratch<'a, T> {
    /// Runs `work` with room for `packs` in all, taken in up to 64 pieces.
    pub fn with<R>(packs: usize, work: impl FnOnce(Scratch<T>) -> R) -> R {
        let mut memory = T::scratch().take();
        if memory.len() < packs + 64 * STAGGER {
            memory = vec![Pack::zero(); packs + 64 * STAGGER];
        }
        let result = work(Scratch(&mut memory));
        T::scratch().set(memory);
        result
    }

    pub fn take(&mut self, packs: usize) -> &'a mut [Pack<T>] {
        let (taken, rest) = std::mem::take(&mut self.0).split_at_mut(packs + STAGGER);
        self.0 = rest;
        &mut taken[..packs]
    }

    /// Room for so many pieces of `packs` each, for another thread.
    pub fn split_off(&mut self, pieces: usize, packs: usize) -> Self {
        Self(self.take(pieces * (packs + STAGGER)))
    }

    /// The same memory, free again once the borrow ends.
    pub fn lend(&mut self) -> Scratch<'_, T> {
        Scratch(self.0)
    }
}

/// The gap between pieces. Their sizes are mostly powers of two, so without it they would share cache sets.
const STAGGER: usize = 5;
