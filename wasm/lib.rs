//! Links the bindings of `patchmg::wasm` into a WebAssembly module. What needs the unstable toolchain is here.

#![cfg(target_arch = "wasm32")]
#![feature(alloc_error_hook)]

use wasm_bindgen::prelude::*;
#[cfg(feature = "threads")]
pub use wasm_bindgen_rayon::init_thread_pool;

/// A failed allocation does not panic, and would end its thread without a word.
#[wasm_bindgen(start)]
fn report_exhausted_memory() {
    std::alloc::set_alloc_error_hook(|_| {
        patchmg::wasm::post_fault("The solver ran out of memory. Lower the levels or the degree.");
    });
}
