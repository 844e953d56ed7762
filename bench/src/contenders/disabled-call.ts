import assert from "node:assert/strict";
import { GCProfiler } from "node:v8";
import { answer, settings } from "../program.ts";

const { library, calls } = settings<{ library: "logtiller" | "pino"; calls: number }>();

async function createLogger(): Promise<{ log: { debug(message: string): void } }> {
  if (library === "pino") {
    const { pino } = await import("pino");
    const root = pino({ level: "info" }, { write: () => assert.fail("a disabled call wrote a line") });
    // A child, because V8 keeps pino's root logger as a dictionary, which makes its calls several times slower.
    return { log: root.child({ name: "shop.payments" }) };
  }
  const { configure, getLogger } = await import("logtiller");
  configure({ root: { level: "INFO" } });
  const logger = getLogger("shop.payments");
  assert(!logger.isDebugEnabled);
  return { log: logger };
}

const { log } = await createLogger();
const BATCH = 100_000;

function batch(): void {
  for (let call = 0; call < BATCH; call++) log.debug("card accepted");
}

for (let warmUp = 0; warmUp < 200; warmUp++) batch();

gc?.();
const profiler = new GCProfiler();
profiler.start();
const heapBefore = process.memoryUsage().heapUsed;
const started = performance.now();
for (let done = 0; done < calls; done += BATCH) batch();
const elapsed = performance.now() - started;
const grown = process.memoryUsage().heapUsed - heapBefore;
const collected = profiler
  .stop()
  .statistics.reduce(
    (sum, run) => sum + run.beforeGC.heapStatistics.usedHeapSize - run.afterGC.heapStatistics.usedHeapSize,
    0,
  );

answer({ time: (elapsed * 1e6) / calls, allocation: Math.round(Math.max(0, grown + collected) / calls) });
