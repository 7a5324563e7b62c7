/** Whether `require` and the command take this for Verilog, a list of Verilog files, or VHDL. Every run asks, so it is not in `index.ts`. */
export function isImportPath(path: string): boolean {
  return /\.(s?v|f|vhdl?)$/.test(path);
}
