import type { Context } from "../../compute/context.ts";
import type { State } from "../../state/state.ts";
import { javascriptCode } from "../share/javascript.ts";
import { programOf } from "../share/printed.ts";
import { pythonCode } from "../share/python.ts";
import { rustCode } from "../share/rust.ts";

export type Programs = Record<"python" | "javascript" | "rust", string>;

export default function code(state: State, context: Context): Programs {
  const program = programOf(state, context);
  return {
    python: pythonCode(program),
    javascript: javascriptCode(program),
    rust: rustCode(program),
  };
}
