// States that are too large for a link. Browsers limit what a history may hold (Firefox 16 MiB in
// an entry, WebKit 64 MB in all), so an entry holds only a key. The state stays in memory, for Back,
// and in IndexedDB, for a reload. A matrix is stored once for all the states that share it.

import type { State } from "../state/state.ts";
import { fromStored, storedMatrix, toBrief } from "../state/stored.ts";

/** How many of each the browser keeps, for all tabs together. A matrix takes up to 32 MB. */
const KEPT = { states: 200, matrices: 8 };

type Table = keyof typeof KEPT;

/** The field that holds the matrix, in a bare model or in a problem's dependence. */
type MatrixField = "corr" | "cov" | "matrix";

interface StoredState {
  /** The stored form of the state, without its matrix. */
  rest: unknown;
  matrix?: { field: MatrixField; key: string };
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

/** A copy of some JSON with another value at the end of a path of fields. */
function replacedAt(json: unknown, [field, ...rest]: string[], value: unknown): unknown {
  if (field === undefined) return value;
  return {
    ...(json as object),
    [field]: replacedAt(Reflect.get(json as object, field), rest, value),
  };
}

function pathOf(field: MatrixField): string[] {
  return field === "matrix" ? ["problem", "dependence", field] : ["model", field];
}

async function store(key: string, state: State): Promise<void> {
  const rows = storedMatrix(state);
  if (!rows) return put("states", key, { rest: toBrief(state) });
  const modelField = state.model.corr ? "corr" : "cov";
  const field = state.problem ? "matrix" : modelField;
  const matrix = { field, key: matrixKeys.get(rows) ?? newKey() } as const;
  matrixKeys.set(rows, matrix.key);
  await put("matrices", matrix.key, rows);
  const stored: StoredState = {
    rest: replacedAt(toBrief(state), pathOf(field), undefined),
    matrix,
  };
  await put("states", key, stored);
}

async function load(key: string): Promise<State> {
  const { rest, matrix } = (await get("states", key)) as StoredState;
  if (!matrix) return fromStored(rest);
  const state = fromStored(
    replacedAt(rest, pathOf(matrix.field), await get("matrices", matrix.key)),
  );
  matrixKeys.set(storedMatrix(state) as object, matrix.key);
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
