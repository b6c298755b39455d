// States that are too large for a link. Browsers limit what a history may hold (Firefox 16 MiB in
// an entry, WebKit 64 MB in all), so an entry holds only a key. The state stays in memory, for Back,
// and in IndexedDB, for a reload. A matrix is stored once for all the states that share it.

import type { State } from "../state/state.ts";
import { fromStored, toBrief } from "../state/stored.ts";

/** How many of each the browser keeps, for all tabs together. A matrix takes up to 32 MB. */
const KEPT = { states: 200, matrices: 8 };

type Table = keyof typeof KEPT;

interface StoredState {
  /** The stored form of the state, without its matrix. */
  rest: { model?: object };
  matrix?: { field: "corr" | "cov"; key: string };
}

const recent = new Map<string, State>();
const matrixKeys = new WeakMap<object, string>();
let database: Promise<IDBDatabase> | undefined;

/** Keys sort by age. */
const newKey = () => `${Date.now()}-${Math.random()}`;

function answer<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

function openDatabase(): Promise<IDBDatabase> {
  const request = indexedDB.open("lnsum");
  request.onupgradeneeded = () => {
    for (const table of Object.keys(KEPT)) request.result.createObjectStore(table);
  };
  return answer(request);
}

async function openTable(table: Table, mode: IDBTransactionMode): Promise<IDBObjectStore> {
  database ??= openDatabase();
  return (await database).transaction(table, mode).objectStore(table);
}

async function put(table: Table, key: string, value: unknown): Promise<void> {
  const records = await openTable(table, "readwrite");
  const keys = await answer(records.getAllKeys());
  if (keys.includes(key)) return;
  for (const oldest of keys.slice(0, 1 - KEPT[table])) records.delete(oldest);
  await answer(records.put(value, key));
}

async function get(table: Table, key: string): Promise<unknown> {
  const value = await answer((await openTable(table, "readonly")).get(key));
  if (value === undefined) throw new Error(`${key} is not among the stored ${table}`);
  return value;
}

async function store(key: string, state: State): Promise<void> {
  const field = state.model.corr ? "corr" : "cov";
  const { [field]: rows, ...model } = state.model;
  const stored: StoredState = { rest: toBrief({ ...state, model }) };
  if (rows) {
    stored.matrix = { field, key: matrixKeys.get(rows) ?? newKey() };
    matrixKeys.set(rows, stored.matrix.key);
    await put("matrices", stored.matrix.key, rows);
  }
  await put("states", key, stored);
}

async function load(key: string): Promise<State> {
  const { rest, matrix } = (await get("states", key)) as StoredState;
  if (!matrix) return fromStored(rest);
  const model = { ...rest.model, [matrix.field]: await get("matrices", matrix.key) };
  const state = fromStored({ ...rest, model });
  matrixKeys.set(state.model[matrix.field] as object, matrix.key);
  return state;
}

/** Forgets the oldest states once there are too many, or they hold too many matrices. */
function trimRecent(): void {
  const matrices = () => new Set([...recent.values()].map(({ model }) => model.corr ?? model.cov));
  for (const oldest of recent.keys()) {
    if (recent.size <= KEPT.states && matrices().size <= KEPT.matrices) return;
    recent.delete(oldest);
  }
}

/** Keeps a state, and returns its key. */
export function keep(state: State): string {
  const key = newKey();
  recent.set(key, state);
  trimRecent();
  // Storage may be full, or closed to an embedded page. The state then lasts until a reload.
  store(key, state).catch(() => {});
  return key;
}

/** The state that was kept under this key, if the browser still has it. */
export async function recall(key: string): Promise<State | undefined> {
  return recent.get(key) ?? load(key).catch(() => undefined);
}
