import assert from "node:assert/strict";
import { GCProfiler } from "node:v8";
import { answer, settings } from "../program.ts";

const { library, calls } = settings<{ library: string; calls: number }>();

/** The least that a counted call can do. */
class BareCounter {
  floor = 1;
  skipped = 0;

  debug(): void {
    if (this.floor > 0) this.skipped = (this.skipped + 1) | 0;
  }
}

async function createLogger(): Promise<{ log: { debug(message: string): void } }> {
  if (library === "a bare compare and count") return { log: new BareCounter() };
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

/** The logger is a variable, as in a field or a parameter, so each call must at least check what it is. */
function throughVariable(logger: typeof log): void {
  for (let call = 0; call < BATCH; call++) logger.debug("card accepted");
}

/** With a constant, V8 can remove pino's empty method altogether, which leaves the loop alone. */
function throughConstant(): void {
  for (let call = 0; call < BATCH; call++) log.debug("card accepted");
}

function nanosecondsFor(batch: (logger: typeof log) => void, count: number): number {
  const started = performance.now();
  for (let done = 0; done < count; done += BATCH) batch(log);
  return ((performance.now() - started) * 1e6) / count;
}

for (const warmUp of [throughVariable, throughConstant]) nanosecondsFor(warmUp, 200 * BATCH);

gc?.();
const profiler = new GCProfiler();
profiler.start();
const heapBefore = process.memoryUsage().heapUsed;
const time = nanosecondsFor(throughVariable, calls);
const constant = nanosecondsFor(throughConstant, calls);
let allocated = process.memoryUsage().heapUsed - heapBefore;
for (const { beforeGC, afterGC } of profiler.stop().statistics) {
  allocated += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
}

answer({ time, "on a constant": constant, allocation: Math.round(Math.max(0, allocated) / calls / 2) });
