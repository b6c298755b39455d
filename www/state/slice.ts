// A slice is a named, validated part of the state, such as the settings of one view.

import * as read from "../lib/runtime/read.ts";
import type { Binding, State } from "./state.ts";

export { between, exactly, finite, orNull, positive } from "./readers.ts";

export interface Field<T> {
  read: read.Reader<T>;
  /**
   * Also what a link of the current version means if it lacks the field, so changing a released
   * one takes a new format version.
   */
  initial: T;
  /** What a link or saved file of version 1 means if it lacks the field. */
  inVersion1: T;
  /** The same for version 2. */
  inVersion2: T;
}

/**
 * Give `earlier` if `initial` would change what an older link shows. A version that it leaves out
 * means the same as the version after it.
 */
export function field<T>(
  reader: read.Reader<T>,
  initial: NoInfer<T>,
  earlier: { inVersion1?: NoInfer<T>; inVersion2?: NoInfer<T> } = {},
): Field<T> {
  const { inVersion2 = initial, inVersion1 = inVersion2 } = earlier;
  return { read: reader, initial, inVersion1, inVersion2 };
}

export class Slice<T extends object> {
  readonly name: string;
  readonly initial: T;
  /** What each earlier format version means by a field that it leaves out. */
  readonly #earlier: Record<number, T | undefined>;
  readonly #read: read.Reader<object>;

  /** A view's slice is named after the view. List every slice in slices/index.ts. */
  constructor(name: string, fields: { [K in keyof T]: Field<T[K]> }) {
    const each = <Part extends keyof Field<unknown>>(part: Part) =>
      Object.fromEntries(
        Object.entries<Field<unknown>>(fields).map(([key, entry]) => [key, entry[part]]),
      );
    this.name = name;
    this.initial = each("initial") as T;
    this.#earlier = { 1: each("inVersion1") as T, 2: each("inVersion2") as T };
    this.#read = read.record(each("read"));
  }

  /** Checks untrusted JSON, and fills in what it leaves out as its format version does. */
  read(value: unknown, version: number): T {
    return {
      ...(this.#earlier[version] ?? this.initial),
      ...this.#read(value, this.name),
    };
  }

  /** The fields whose values are not the initial ones, or `undefined` if there are none. */
  changes(values: object): Partial<T> | undefined {
    const changed = Object.entries(values).filter(
      ([key, value]) => JSON.stringify(value) !== JSON.stringify(this.initial[key as keyof T]),
    );
    return changed.length > 0 ? (Object.fromEntries(changed) as Partial<T>) : undefined;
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
