// Work that grows with the fleet gets a short slice of each turn of the event loop, so that requests are served between.

const SLICE_MS = 4;
/** While connections keep arriving, the waiting work still gets a slice this often. */
const LONGEST_GAP_MS = 100;

const waiting: (() => void)[] = [];
/** `undefined` until something has used time in this turn. */
let sliceEnd: number | undefined;
let accepted = false;

function beginSlice(): number {
  if (sliceEnd === undefined) {
    sliceEnd = performance.now() + SLICE_MS;
    setImmediate(endTurn);
  }
  return sliceEnd;
}

/** Await it before each small piece of work. Once this turn's slice is used up, callers go on in the order that they came. */
export function pace(): Promise<void> | undefined {
  const end = beginSlice();
  return performance.now() < end ? undefined : new Promise((resolve) => waiting.push(resolve));
}

/**
 * Call it for each new connection. Node accepts only one in each turn, so turns must be kept empty while more may be
 * queued, or a health probe would wait a whole slice for every agent that is ahead of it.
 */
export function giveWayToConnections(): void {
  accepted = true;
  beginSlice();
}

async function endTurn(): Promise<void> {
  const [now, previousEnd, givingWay] = [performance.now(), sliceEnd ?? 0, accepted];
  accepted = false;
  if (waiting.length === 0 && !givingWay) {
    sliceEnd = undefined;
    return;
  }
  setImmediate(endTurn);
  if (givingWay && now - previousEnd < LONGEST_GAP_MS) {
    sliceEnd = Math.min(previousEnd, now);
    return;
  }
  const end = now + SLICE_MS;
  sliceEnd = end;
  do {
    waiting.shift()?.();
    // A tick comes after every promise that can settle now, so the time that the caller used is counted.
    await new Promise((resolve) => process.nextTick(resolve));
  } while (waiting.length > 0 && performance.now() < end);
}
