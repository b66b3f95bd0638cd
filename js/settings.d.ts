// In the package, these are written out by the solver itself.
export type { Report, Settings } from "#wasm";
