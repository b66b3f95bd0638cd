// In the package, this is the wasm module in base 64.
declare const base64: string;
export default base64;
