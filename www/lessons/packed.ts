// A lesson inside a link: its JSON, compressed with zlib, in base64url.

import { type Lesson, LIMITS, lessonText, readLesson } from "./format.ts";
import type { NamedLesson } from "./play.ts";

/** The id by which a link names the lesson that it holds. */
const PACKED_ID = "own";

const DAMAGED = "it is damaged, or was cut short";

function toBase64Url(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64Url(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

/** The unpacked text, or `undefined` as soon as it passes the limit: a short link can hold a lot. */
async function inflate(packed: string): Promise<string | undefined> {
  const stream = new Blob([fromBase64Url(packed)]).stream();
  const reader = stream.pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > LIMITS.bytes) return undefined;
    chunks.push(next.value);
  }
  return new Blob(chunks).text();
}

/** The lesson in the form that the page can play, and a link can hold. */
export async function pack(lesson: Lesson): Promise<NamedLesson> {
  const stream = new Blob([lessonText(lesson)]).stream();
  const deflated = new Response(stream.pipeThrough(new CompressionStream("deflate")));
  const packed = toBase64Url(new Uint8Array(await deflated.arrayBuffer()));
  return { ...lesson, id: PACKED_ID, packed };
}

/** Throws an error that says why, if the text is not a packed lesson. */
export async function unpack(packed: string): Promise<NamedLesson> {
  let content: unknown;
  try {
    const text = await inflate(packed);
    content = text === undefined ? undefined : JSON.parse(text);
  } catch (cause) {
    throw new Error(DAMAGED, { cause });
  }
  if (content === undefined) throw new Error(`it is larger than ${LIMITS.bytes / 1e6} MB`);
  return { ...readLesson(content), id: PACKED_ID, packed };
}
