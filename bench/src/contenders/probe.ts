// Asks a server's /healthz twenty times a second, on a new connection each time, as an orchestrator's probe does.
import { get } from "node:http";
import { setTimeout as pause } from "node:timers/promises";
import { onQuestion, settings } from "../program.ts";

const { url } = settings<{ url: string }>();
let slowest = 0;
let failures = 0;
let underWay: Promise<void> = Promise.resolve();

async function probe(): Promise<void> {
  const started = performance.now();
  const status = await new Promise((resolve) => {
    get(`${url}/healthz`, { agent: false }, (response) => resolve(response.resume().statusCode)).on("error", resolve);
  });
  if (status !== 200) failures++;
  slowest = Math.max(slowest, performance.now() - started);
}

// It answers with what it has seen since it was last asked.
onQuestion(async () => {
  await underWay;
  const seen = { slowest, failures };
  [slowest, failures] = [0, 0];
  return seen;
});
for (;;) {
  underWay = probe();
  await underWay;
  await pause(50);
}
