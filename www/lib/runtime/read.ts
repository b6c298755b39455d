// Readers turn a caller's untyped argument into a private, typed copy, or throw an error that
// names the field. They check types and sizes only: the engine judges the values.

import { type InputError, inputError } from "./errors.ts";

export type Reader<T> = (value: unknown, field: string) => T;

const SHOWN_CHARACTERS = 40;

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

function show(value: unknown): string {
  if (typeof value === "string") {
    const isLong = value.length > SHOWN_CHARACTERS;
    return JSON.stringify(isLong ? `${value.slice(0, SHOWN_CHARACTERS)}…` : value);
  }
  if (isList(value)) return `a list of length ${value.length}`;
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return "an object";
  return String(value);
}

/** The error for a field whose value is not allowed, worded like the engine's own. */
export function invalid(
  field: string,
  value: unknown,
  allowed: string,
  isPastLimit = false,
): InputError {
  return inputError(
    isPastLimit ? "limit" : "invalid",
    field,
    `is ${show(value)}, but must be ${allowed}`,
  );
}

/** Any number, NaN and the infinities included. */
export const number: Reader<number> = (value, field) => {
  if (typeof value !== "number") throw invalid(field, value, "a number");
  return value;
};

export const text: Reader<string> = (value, field) => {
  if (typeof value !== "string") throw invalid(field, value, "a string");
  return value;
};

export const flag: Reader<boolean> = (value, field) => {
  if (typeof value !== "boolean") throw invalid(field, value, "true or false");
  return value;
};

export const callback: Reader<(value: number) => void> = (value, field) => {
  if (typeof value !== "function") throw invalid(field, value, "a function");
  return value as () => void;
};

/** A whole number in a range. Rust's `usize` ends at 2³² − 1 in wasm, so counts need a `most`. */
export function whole(least: number, most: number): Reader<number> {
  return (value, field) => {
    if (typeof value !== "number" || !Number.isInteger(value) || value < least || value > most) {
      const isPastLimit = Number.isInteger(value) && Number(value) > most;
      throw invalid(field, value, `a whole number from ${least} to ${most}`, isPastLimit);
    }
    return value;
  };
}

export const seed = whole(0, Number.MAX_SAFE_INTEGER);

export function choice<const T extends string>(choices: readonly T[]): Reader<T> {
  return (value, field) => {
    const chosen = choices.find((candidate) => candidate === value);
    if (chosen === undefined) throw invalid(field, value, `one of ${choices.join(", ")}`);
    return chosen;
  };
}

/** An array of at most `limit` items. */
export function list<T>(item: Reader<T>, limit: number): Reader<T[]> {
  return (value, field) => {
    if (!isList(value) || value.length > limit) {
      throw invalid(field, value, `a list of at most ${limit} entries`, isList(value));
    }
    return Array.from(value, (entry, index) => item(entry, `${field}[${index}]`));
  };
}

/** An array or typed array of at most `limit` numbers. */
export function numbers(limit: number): Reader<Float64Array> {
  return (value, field) => {
    if (!isList(value) || value.length > limit) {
      throw invalid(field, value, `a list of at most ${limit} numbers`, isList(value));
    }
    if (value instanceof Float64Array) return new Float64Array(value);
    const copy = new Float64Array(value.length);
    for (let index = 0; index < copy.length; index++) {
      const entry = value[index];
      if (typeof entry !== "number") throw invalid(`${field}[${index}]`, entry, "a number");
      copy[index] = entry;
    }
    return copy;
  };
}

export function numberOrNumbers(limit: number): Reader<number | Float64Array> {
  const readNumbers = numbers(limit);
  return (value, field) => {
    if (typeof value === "number") return value;
    if (!isList(value)) throw invalid(field, value, "a number or a list of numbers");
    return readNumbers(value, field);
  };
}

/** A list of rows, at most `limit` by `limit`. */
export function matrix(limit: number): Reader<Float64Array[]> {
  const readRows = list(numbers(limit), limit);
  return (value, field) => {
    if (!isList(value) || value.length > limit) {
      throw invalid(
        field,
        value,
        `a matrix: a list of at most ${limit} rows of numbers`,
        isList(value),
      );
    }
    return readRows(value, field);
  };
}

type Shape = Record<string, Reader<unknown>>;

/**
 * An object with only these fields, each optional unless it is listed in `required`; a field that
 * is `undefined` counts as left out. Errors name a nested field by its path, as in `copula.theta`,
 * and a field of a whole argument, for which `record` is called with a name such as "the model",
 * by itself.
 */
export function record<S extends Shape, Required extends keyof S & string = never>(
  shape: S,
  required: readonly Required[] = [],
): Reader<{ [K in keyof S]?: ReturnType<S[K]> } & { [K in Required]: ReturnType<S[K]> }> {
  const known = Object.keys(shape);
  return (value, field) => {
    if (Object.prototype.toString.call(value) !== "[object Object]") {
      throw invalid(field, value, `an object with fields from: ${known.join(", ")}`);
    }
    const given = value as Record<string, unknown>;
    const stranger = Object.keys(given).find((key) => !known.includes(key));
    if (stranger !== undefined) {
      const message =
        `unknown field ${show(stranger)} in ${field}, set to ${show(given[stranger])}; ` +
        `the fields allowed are ${known.join(", ")}`;
      throw Object.assign(new Error(message), { kind: "invalid", field: stranger });
    }
    const prefix = field.startsWith("the ") ? "" : `${field}.`;
    const copy: Record<string, unknown> = {};
    for (const key of known) {
      const entry = given[key];
      if (entry !== undefined || required.includes(key as Required)) {
        copy[key] = shape[key](entry, prefix + key);
      }
    }
    return copy as never;
  };
}

/** The most points that one call evaluates, and the most draws that it returns. */
export const MAX_POINTS = 5_000_000;

/** Where a function is evaluated: one number or many. */
export const points = numberOrNumbers(MAX_POINTS);
