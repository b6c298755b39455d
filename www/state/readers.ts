// Readers of the values that the state holds, beyond the library's own.

import * as read from "../lib/runtime/read.ts";

export const finite: read.Reader<number> = (value, name) => {
  if (!Number.isFinite(value)) throw read.invalid(name, value, "a finite number");
  return value as number;
};

export const positive: read.Reader<number> = (value, name) => {
  if (finite(value, name) <= 0) throw read.invalid(name, value, "above 0");
  return value as number;
};

export function between(least: number, most: number): read.Reader<number> {
  return (value, name) => {
    const number = finite(value, name);
    if (number < least || number > most)
      throw read.invalid(name, value, `from ${least} to ${most}`);
    return number;
  };
}

/** `null` usually stands for "chosen automatically". */
export function orNull<T>(reader: read.Reader<T>): read.Reader<T | null> {
  return (value, name) => (value === null ? null : reader(value, name));
}

type Shape = Record<string, read.Reader<unknown>>;

/** An object with exactly these fields. */
export function exactly<S extends Shape>(shape: S) {
  return read.record(shape, Object.keys(shape)) as read.Reader<{
    [K in keyof S]: ReturnType<S[K]>;
  }>;
}
