import type { Core } from "../../core.ts";
import { within } from "../../lib/deadline.ts";
import { databaseOutage, describeOutage, NO_ANSWER, type Outage } from "../../storage/outage.ts";
import { OtherServers } from "./other-servers.ts";

const CHECK_MS = 2000;
const READ_MS = 3000;
/** Longer than a change waits for SQLite's lock, so that the lock is named as the cause. */
const WRITE_MS = 6000;
/** A nearly full disk may still take the heartbeat, so a change that it has refused counts for this long. */
const REFUSAL_MS = 10_000;
const DAY_MS = 86_400_000;

interface Failure {
  readonly outage: Outage;
  readonly error?: unknown;
}

async function attempt<Value>(limitMs: number, work: Promise<Value>): Promise<{ value: Value } | Failure> {
  try {
    const value = await within(limitMs, work);
    return value === undefined ? { outage: NO_ANSWER } : { value };
  } catch (error) {
    return { outage: databaseOutage(error) ?? { cause: "The server's log has the cause.", readable: false }, error };
  }
}

/** Reads the servers' heartbeats and writes this server's own, which tries both things that the database must do. */
export function checkDatabase(core: Core): void {
  const { db, cluster, health, jobs, stopping } = core;
  const id = cluster.serverId;
  const others = new OtherServers(core);
  let refusal: (Failure & { until: number }) | undefined;

  function beat() {
    const lastSeenAt = new Date();
    const update = { heartbeats: { increment: 1 }, lastSeenAt };
    return db.server.upsert({ where: { id }, create: { id, heartbeats: 1, lastSeenAt }, update });
  }

  async function findFailure(): Promise<Failure | undefined> {
    const read = await attempt(READ_MS, db.server.findMany());
    if ("outage" in read) return { ...read, outage: { ...read.outage, readable: false } };
    const [written] = await Promise.all([attempt(WRITE_MS, beat()), attempt(READ_MS, others.observe(read.value))]);
    if ("outage" in written) return { ...written, outage: { ...written.outage, readable: true } };
    return refusal && performance.now() < refusal.until ? refusal : undefined;
  }

  const check = jobs.every(CHECK_MS, "check the database", async () => {
    if (stopping.aborted) return db.server.deleteMany({ where: { id } });
    const failure = await findFailure();
    if (failure) health.fail("database", describeOutage(failure.outage), failure.error);
    else health.recover("database");
    others.report(!failure);
  });
  check.runSoon();
  stopping.addEventListener("abort", check.runSoon);

  health.requestFailed.add((error) => {
    const outage = databaseOutage(error);
    if (outage?.selective) refusal = { outage, error, until: performance.now() + REFUSAL_MS };
    if (outage && !health.has("database")) check.runSoon();
  });
  jobs.every(DAY_MS / 24, "forget dead servers", () =>
    db.server.deleteMany({ where: { lastSeenAt: { lt: new Date(Date.now() - DAY_MS) } } }),
  );
}
