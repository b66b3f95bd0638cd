//! Measurements for the Speed view.

use wasm_bindgen::prelude::*;

use super::{Js, from_js, to_js};
use crate::experiment::{Plan, Run};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** See src/bench.rs. */
export interface Throughput { dofs: number; applyDofsPerSecond: number; applyFlops: number; peakFlops: number }
"#;

/// Times the operator of these settings for about `seconds`.
#[wasm_bindgen(js_name = timeOperator, unchecked_return_type = "Throughput")]
pub fn time_operator(#[wasm_bindgen(unchecked_param_type = "Settings")] settings: JsValue, seconds: f64) -> Js {
    to_js(&Run::start(Plan::new(&from_js(settings)?, None, 1 << 30)?)?.bench(seconds))
}
