import type { State } from "../../state/state.ts";
import { javascriptCode, rustCode } from "../share/code.ts";

export default function code(state: State): { javascript: string; rust: string } {
  return { javascript: javascriptCode(state), rust: rustCode(state) };
}
