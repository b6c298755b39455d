import type { State } from "../../state/state.ts";
import { javascriptCode, rustCode } from "../share/code.ts";
import { pythonCode } from "../share/python.ts";

export type Programs = Record<"python" | "javascript" | "rust", string>;

export default function code(state: State): Programs {
  return { python: pythonCode(state), javascript: javascriptCode(state), rust: rustCode(state) };
}
