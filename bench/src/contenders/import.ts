import assert from "node:assert/strict";
import { answer, liveHeap, settings } from "../program.ts";

const { library, exported } = settings<{ library: string; exported: string }>();

const heapBefore = liveHeap();
const residentBefore = process.memoryUsage.rss();
const started = performance.now();
const loaded = await import(library);
const time = performance.now() - started;
const resident = process.memoryUsage.rss() - residentBefore;
assert.equal(typeof loaded[exported], "function");

answer({ time, resident: resident / 1e6, heap: (liveHeap() - heapBefore) / 1e6 });
