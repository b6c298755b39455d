import { type Saved, writeSavedFile } from "../../inputs/share/saved-file.ts";

export default function saveState(saved: Saved): Blob {
  return new Blob([writeSavedFile(saved)], { type: "application/json" });
}
