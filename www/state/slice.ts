// A slice is a named, validated part of the state, such as the settings of one view.

import * as read from "../lib/runtime/read.ts";
import type { Binding, State } from "./state.ts";

export interface Field<T> {
  read: read.Reader<T>;
  /** Also what a link means if it lacks the field, so it must never change once released. */
  initial: T;
}

export function field<T>(reader: read.Reader<T>, initial: NoInfer<T>): Field<T> {
  return { read: reader, initial };
}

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

export class Slice<T extends object> {
  readonly name: string;
  readonly initial: T;
  readonly #read: read.Reader<object>;

  /** A view's slice is named after the view. List every slice in slices/index.ts. */
  constructor(name: string, fields: { [K in keyof T]: Field<T[K]> }) {
    const entries = Object.entries<Field<unknown>>(fields);
    this.name = name;
    this.initial = Object.fromEntries(entries.map(([key, { initial }]) => [key, initial])) as T;
    this.#read = read.record(Object.fromEntries(entries.map(([key, entry]) => [key, entry.read])));
  }

  /** Checks untrusted JSON. */
  read(value: unknown): T {
    return { ...this.initial, ...this.#read(value, this.name) };
  }

  get(state: State): T {
    return (state.slices[this.name] as T | undefined) ?? this.initial;
  }

  /** Throws if a change is not allowed, so that every state has a link that can be read. */
  set(state: State, changes: Partial<T>): State {
    const value = { ...this.get(state), ...this.#read(changes, `the ${this.name}`) };
    return { ...state, slices: { ...state.slices, [this.name]: value } };
  }

  bind<K extends keyof T>(key: K): Binding<T[K]> {
    return {
      get: (state) => this.get(state)[key],
      set: (state, value) => this.set(state, { [key]: value } as unknown as Partial<T>),
    };
  }
}
