// The wasm module of the file readers.

import load, { __wbg_reset_state as reset } from "../../generated/tables/tables.js";
import { WasmModule } from "./module.ts";

export const tables = new WasmModule(
  () => new URL("../../generated/tables/tables_bg.wasm", import.meta.url),
  { load, reset },
);
