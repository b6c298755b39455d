import { MAX_FILE_BYTES, readSavedFile, type Saved } from "../../state/saved-file.ts";

export default async function openState(file: Blob): Promise<Saved> {
  if (file.size > MAX_FILE_BYTES) {
    throw new Error(
      `it has ${Math.ceil(file.size / 1e6)} MB, and the limit is ${MAX_FILE_BYTES / 1e6} MB`,
    );
  }
  return readSavedFile(new Uint8Array(await file.arrayBuffer()));
}
