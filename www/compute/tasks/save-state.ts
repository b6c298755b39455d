import { type Saved, writeSavedFile } from "../../state/saved-file.ts";

export default function saveState(saved: Saved): Blob {
  return new Blob([writeSavedFile(saved)], { type: "application/json" });
}
