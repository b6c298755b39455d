import { javascriptCode, rustCode } from "../../inputs/share/code.ts";
import type { State } from "../../state/state.ts";

export default function code(state: State): { javascript: string; rust: string } {
  return { javascript: javascriptCode(state), rust: rustCode(state) };
}
