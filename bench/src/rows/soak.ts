import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import { startDebugging } from "../application.ts";
import { openTab } from "../browser.ts";
import { summarise } from "../compare.ts";
import { withScope } from "../processes.ts";
import type { Effort, Row } from "../row.ts";

const EVENTS_A_SECOND = 20_000;
const SAMPLES = 20;
const PARTS = ["agent", "server", "tab"] as const;

const WATCH_LONG_TASKS = `
  window.longestTask = 0;
  new PerformanceObserver((tasks) => {
    for (const { duration } of tasks.getEntries()) longestTask = Math.max(longestTask, duration);
  }).observe({ type: "longtask" });
`;

const soak = ({ quick }: Effort) =>
  withScope(async (scope) => {
    const { server, application } = await startDebugging(scope);
    const page = await openTab(scope, server);
    await page.goto(server.connection.url + server.service);
    await page.getByRole("status", { name: "Stream" }).getByText("Live").waitFor();
    await page.evaluate(WATCH_LONG_TASKS);
    const tab = await page.context().newCDPSession(page);

    const stretch = ((quick ? 20 : 600) / SAMPLES) * EVENTS_A_SECOND;
    const samples: Record<(typeof PARTS)[number] | "rate" | "task", number>[] = [];
    for (let sample = 0; sample < SAMPLES; sample++) {
      await page.evaluate("longestTask = 0");
      const paced = await application<{ perSecond: number }>({
        task: "pace",
        events: stretch,
        perSecond: EVENTS_A_SECOND,
      });
      // The tab must have kept up, or its heap would be flat for want of work.
      await page
        .getByText(`order ${stretch - 1} `)
        .last()
        .waitFor();
      const task = await page.evaluate<number>("longestTask");
      await tab.send("HeapProfiler.collectGarbage");
      samples.push({
        agent: (await application<{ heap: number }>({ task: "heap" })).heap,
        server: (await server.memory()).heap,
        tab: (await tab.send("Runtime.getHeapUsage")).usedSize,
        rate: paced.perSecond,
        task,
      });
      // Lets the collection's own long task be reported before the count starts again.
      await pause(50);
    }

    const median = (key: keyof (typeof samples)[number], from: number, to?: number) =>
      summarise(samples.slice(from, to).map((sample) => sample[key])).median;
    assert(median("rate", 0) > 0.95 * EVENTS_A_SECOND, "the application kept the pace");
    const figures = PARTS.flatMap((part) => [
      [`${part} heap`, median(part, -4) / 1e6],
      [`${part} growth`, (median(part, -4) - median(part, 2, 6)) / 1e6],
    ]);
    return { ...Object.fromEntries(figures), "longest task": Math.max(...samples.map(({ task }) => task)) };
  });

/** Growth is from the second and third minutes to the last two. A leak of one byte an event would be 8 MB. */
export const tenMinuteSoak: Row = {
  id: "soak",
  work: "Ten minutes of 20,000 events/s, tailed in a browser",
  onlyByName: true,
  units: {
    ...Object.fromEntries(
      PARTS.flatMap((part) => [`${part} heap`, `${part} growth`]).map((measure) => [measure, "MB"]),
    ),
    "longest task": "ms",
  },
  rounds: { full: 1, quick: 0 },
  contenders: [{ name: "logtiller", measure: soak }],
  targets: PARTS.map((part) => ({ subject: "logtiller", measure: `${part} growth`, valueAtMost: 2 })),
};
