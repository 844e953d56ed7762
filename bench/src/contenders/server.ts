// The real `logtiller serve`, in a process that can be asked for its memory.
import { liveHeap, onQuestion, settings } from "../program.ts";

const { port, dataDir, env } = settings<{ port: number; dataDir: string; env: Record<string, string> }>();
const cli = new URL("../../../apps/server/dist/cli.js", import.meta.url);

Object.assign(process.env, env);
process.argv = [process.execPath, cli.pathname, "serve", "--port", `${port}`, "--data-dir", dataDir];
process.argv.push("--self-agent", "off", "--log-level", "WARN");
// Its link is not part of the report.
console.log = () => {};
await import(cli.href);

onQuestion(() => ({ heap: liveHeap(), resident: process.memoryUsage.rss() }));
process.send?.({});
