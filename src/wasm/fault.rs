//! Tells the page when any thread panics or runs out of memory.

use std::sync::OnceLock;

use wasm_bindgen::prelude::*;
use web_sys::BroadcastChannel;

static CHANNEL: OnceLock<String> = OnceLock::new();

/// From now on, a fault on any thread is posted in words to the broadcast channel of this name.
#[wasm_bindgen(js_name = reportFaults)]
pub fn report_faults(channel: String) {
    CHANNEL.get_or_init(|| channel);
    std::panic::set_hook(Box::new(|panic| {
        console_error_panic_hook::hook(panic);
        post_fault(&format!("The solver met an internal error: it {}.", panic.to_string().replace('\n', " ")));
    }));
}

/// Posts a fault. This allocates nothing in wasm memory, of which there may be none left.
pub fn post_fault(message: &str) {
    if let Some(Ok(channel)) = CHANNEL.get().map(|name| BroadcastChannel::new(name)) {
        let _ = channel.post_message(&message.into());
    }
}

/// Panics on every thread of the pool, or else on this one, so that a page can be tested for its recovery.
#[wasm_bindgen(js_name = provokePanic)]
pub fn provoke_panic(in_pool: bool) {
    let provoke = || panic!("a panic was provoked");
    if in_pool {
        rayon::broadcast(|_| provoke());
    }
    provoke()
}
