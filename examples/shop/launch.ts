import { fork } from "node:child_process";
import { once } from "node:events";

const WAREHOUSES = 2;
const STOREFRONTS = 3;

/** Starts the shop's processes, each of which ends when this one does. */
export async function launch(entry: string): Promise<void> {
  if (!process.env.LOGTILLER_URL || !process.env.LOGTILLER_TOKEN) {
    console.error("Set LOGTILLER_URL to the console's address and LOGTILLER_TOKEN to an agent token.");
    process.exit(2);
  }
  // Their standard output would bury the console's link; their events are there to be read in the console.
  const start = (...args: string[]) => fork(entry, args, { stdio: ["ignore", "ignore", "inherit", "ipc"] });

  const warehouses = Array.from({ length: WAREHOUSES }, () => start("warehouse"));
  const ports = await Promise.all(warehouses.map(async (warehouse) => String((await once(warehouse, "message"))[0])));
  for (let count = 0; count < STOREFRONTS; count++) start("shop", ...ports);
}
