//! Charts for the page.

use wasm_bindgen::prelude::*;

use super::{Js, from_js, to_js};
use crate::output::chart::Chart;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
/** See src/output/chart. */
export interface Chart {
  x: Axis; y: Axis; series: Series[]; rule?: [y: number, label: string];
  legend?: boolean; width?: number; height?: number; font?: number;
}
export interface Axis { label: string; log?: boolean; integer?: boolean; min?: number; max?: number }
export interface Series {
  label?: string; points: [x: number, y: number][]; band?: [x: number, low: number, high: number][];
  crosses?: [x: number, y: number][]; rings?: [x: number, y: number][];
  colour?: number; style?: "solid" | "dashed" | "ghost" | "points";
}
export interface Drawing { svg: string; pixels: ([number, number] | undefined)[][] }
"#;

/// Draws a chart as SVG, and tells where its points are.
#[wasm_bindgen(js_name = drawChart, unchecked_return_type = "Drawing")]
pub fn draw_chart(#[wasm_bindgen(unchecked_param_type = "Chart")] chart: JsValue) -> Js {
    to_js(&from_js::<Chart>(chart)?.draw())
}
