// Runs one of the growth cases at one size, and prints its time and memory as JSON.

import loadEngine from "../www/generated/engine/engine.js";
import loadTables from "../www/generated/tables/tables.js";
import { init } from "../www/lib/index.ts";
import { CASES } from "./growth-cases.ts";
import { median, times } from "./measure.ts";

const [index, size] = process.argv.slice(2).map(Number);
await init();
const work = CASES[index].prepare(size);

// Memory is read after one run: later ones only fill the library's cache.
const modules = [await loadEngine(), await loadTables()];
work();
const bytes = modules.reduce((total, { memory }) => total + memory.buffer.byteLength, 0);
console.log(JSON.stringify({ ms: median(times(work, 3)), megabytes: bytes / 1e6 }));
