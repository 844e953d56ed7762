import { fork } from "node:child_process";
import { packagePath } from "../installation.ts";

/** Starts the example shop's processes. They end with this one, however it ends, when their channel to it closes. */
export function startExample(url: string, token: string): void {
  // The shop has no use for the server's own settings, some of which are secrets.
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("LOGTILLER_"));
  fork(packagePath("examples/dist/shop.js"), {
    env: { ...Object.fromEntries(inherited), LOGTILLER_URL: url, LOGTILLER_TOKEN: token },
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
}
