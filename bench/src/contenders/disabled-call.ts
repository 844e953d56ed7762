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

async function loggerMaker(): Promise<(name: string) => { debug(message: string): void }> {
  if (library === "a bare compare and count") return () => new BareCounter();
  if (library === "pino") {
    const { pino } = await import("pino");
    const root = pino({ level: "info" }, { write: () => assert.fail("a disabled call wrote a line") });
    // Children, because V8 keeps pino's root logger as a dictionary, which makes its calls several times slower.
    return (name) => root.child({ name });
  }
  const { configure, getLogger } = await import("logtiller");
  configure({ root: { level: "INFO" } });
  assert(!getLogger("shop").isDebugEnabled);
  return getLogger;
}

const createLogger = await loggerMaker();
const log = createLogger("shop.payments");
const eight = Array.from({ length: 8 }, (_, index) => createLogger(`shop.module${index}`));
const BATCH = 100_000;

/** The logger is a variable, as in a field or a parameter, so each call must at least check what it is. */
function throughVariable(logger: typeof log): void {
  for (let call = 0; call < BATCH; call++) logger.debug("card accepted");
}

/** With a constant, V8 can remove pino's empty method altogether, which leaves the loop alone. */
function throughConstant(): void {
  for (let call = 0; call < BATCH; call++) log.debug("card accepted");
}

/** As in a program with several modules, no call has to wait for the count of the one before. */
function inTurn(): void {
  for (let call = 0; call < BATCH; call++) (eight[call & 7] as typeof log).debug("card accepted");
}

function nanosecondsFor(batch: (logger: typeof log) => void, count: number): number {
  const started = performance.now();
  for (let done = 0; done < count; done += BATCH) batch(log);
  return ((performance.now() - started) * 1e6) / count;
}

for (const warmUp of [throughVariable, throughConstant, inTurn]) nanosecondsFor(warmUp, 200 * BATCH);

gc?.();
const profiler = new GCProfiler();
profiler.start();
const heapBefore = process.memoryUsage().heapUsed;
const time = nanosecondsFor(throughVariable, calls);
const constant = nanosecondsFor(throughConstant, calls);
const several = nanosecondsFor(inTurn, calls);
let allocated = process.memoryUsage().heapUsed - heapBefore;
for (const { beforeGC, afterGC } of profiler.stop().statistics) {
  allocated += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
}

answer({
  time,
  "on a constant": constant,
  "on eight loggers in turn": several,
  allocation: Math.round(Math.max(0, allocated) / calls / 3),
});
