// The real `logtiller serve`, in a process that can be asked for its memory or its CPU time.
import { liveHeap, onQuestion, settings } from "../program.ts";

interface Server {
  port: number;
  dataDir: string;
  env: Record<string, string>;
  watchPauses?: boolean;
}
const { port, dataDir, env, watchPauses } = settings<Server>();
const cli = new URL("../../../apps/server/dist/cli.js", import.meta.url);

Object.assign(process.env, env);
process.argv = [process.execPath, cli.pathname, "serve", "--port", `${port}`, "--data-dir", dataDir];
process.argv.push("--self-agent", "off", "--log-level", "WARN");
// Its link is not part of the report.
console.log = () => {};
await import(cli.href);

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

// A pause counts only as far as the process was running, so that a busy machine does not lengthen it.
let longestPause = 0;
let last = { time: performance.now(), cpu: cpuMs() };
const watch = () => {
  const now = { time: performance.now(), cpu: cpuMs() };
  longestPause = Math.max(longestPause, Math.min(now.time - last.time, now.cpu - last.cpu));
  last = now;
};
if (watchPauses) setInterval(watch, 10);

onQuestion(({ cpu }: { cpu?: boolean }) => {
  if (!cpu) return { heap: liveHeap(), resident: process.memoryUsage.rss() };
  watch();
  const usage = { cpu: last.cpu, longestPause };
  longestPause = 0;
  return usage;
});
process.send?.({});
