// JSON values in the characters that an address allows, so that a link can be read and edited.
//
//   object (key:value,key:value)     list @(1,2)     true, false, null, numbers as in JSON
//   text   a plain-word, or ~ followed by percent-encoded UTF-8

const WORD = /^[a-z][\w.-]*$/i;
const NUMBER = /^-?\d+(\.\d+)?(e-?\d+)?$/;
const CONSTANTS = new Map<string, unknown>([
  ["true", true],
  ["false", false],
  ["null", null],
]);
const MAX_DEPTH = 12;

function writeText(text: string): string {
  if (WORD.test(text) && !CONSTANTS.has(text)) return text;
  const whole = text.replace(/\p{Surrogate}/gu, "\ufffd");
  const hex = (character: string) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return `~${encodeURIComponent(whole).replace(/[!'()*]/g, hex)}`;
}

/** The state is immutable, and its matrix is written into every tab's link after each change. */
const writtenLists = new WeakMap<unknown[], string>();

function writeList(list: unknown[]): string {
  const text = writtenLists.get(list) ?? `@(${list.map(writeValue).join(",")})`;
  writtenLists.set(list, text);
  return text;
}

export function writeValue(value: unknown): string {
  if (typeof value === "string") return writeText(value);
  if (Array.isArray(value)) return writeList(value);
  if (typeof value !== "object" || value === null) return String(value).replace("e+", "e");
  const entries = Object.entries(value).filter(([, entry]) => entry !== undefined);
  return `(${entries.map(([key, entry]) => `${writeText(key)}:${writeValue(entry)}`).join(",")})`;
}

function unreadable(token: string | undefined): Error {
  return new Error(
    token === undefined ? "it ends too soon" : `“${token.slice(0, 40)}” is out of place`,
  );
}

function readAtom(token: string | undefined): unknown {
  if (token === undefined) throw unreadable(token);
  if (CONSTANTS.has(token)) return CONSTANTS.get(token);
  if (NUMBER.test(token)) return Number(token);
  if (WORD.test(token)) return token;
  if (!token.startsWith("~")) throw unreadable(token);
  try {
    return decodeURIComponent(token.slice(1));
  } catch {
    throw unreadable(token);
  }
}

/** An object from its entries, none of which may be lost to another of the same name. */
export function objectOf(entries: [string, unknown][]): Record<string, unknown> {
  const seen = new Set<string>();
  for (const [key] of entries) {
    if (seen.has(key)) throw new Error(`“${key.slice(0, 40)}” is given twice`);
    seen.add(key);
  }
  return Object.fromEntries(entries);
}

export function readValue(text: string): unknown {
  const tokens = text.match(/@\(|[(),:]|[^(),:]+/g) ?? [];
  let next = 0;
  const take = (token: string) => tokens[next] === token && ++next > 0;

  function items<T>(item: () => T): T[] {
    const found: T[] = [];
    if (take(")")) return found;
    do found.push(item());
    while (take(","));
    if (!take(")")) throw unreadable(tokens[next]);
    return found;
  }

  function value(depth: number): unknown {
    if (depth > MAX_DEPTH) throw new Error("its brackets are nested too deeply");
    if (take("@(")) return items(() => value(depth + 1));
    if (!take("(")) return readAtom(tokens[next++]);
    const entry = (): [string, unknown] => {
      const key = String(readAtom(tokens[next++]));
      if (!take(":")) throw unreadable(tokens[next]);
      return [key, value(depth + 1)];
    };
    return objectOf(items(entry));
  }

  const result = value(0);
  if (next < tokens.length) throw unreadable(tokens[next]);
  return result;
}

/**
 * Decodes the closing brackets at the end of a text that belong to the link's notation. The text's
 * own brackets must stay percent-encoded: they are the ones that close a bracket opened in the text.
 */
function withClosingBrackets(token: string): string {
  let body = token;
  let trailing = 0;
  for (; body.endsWith("%29"); trailing++) body = body.slice(0, -3);
  let open = 0;
  for (const bracket of body.match(/%2[89]/g) ?? [])
    open = Math.max(0, open + (bracket === "%28" ? 1 : -1));
  const own = Math.min(open, trailing);
  return body + "%29".repeat(own) + ")".repeat(trailing - own);
}

/** Undoes the percent-encoding that another program gave to a link's punctuation. */
export function withPunctuation(link: string): string {
  const hasTexts = /~|%7E/i.test(link);
  const areTextsEncodedTwice = /%25[\dA-F]{2}/i.test(link) || !link.includes(",");
  if (hasTexts && !areTextsEncodedTwice) {
    const restore = (token: string) =>
      token.startsWith("~") ? withClosingBrackets(token) : decodeURIComponent(token);
    return link.replace(/~[^(),:&]*|%2[89]|%40/g, restore);
  }
  try {
    return decodeURIComponent(link);
  } catch {
    return link;
  }
}
