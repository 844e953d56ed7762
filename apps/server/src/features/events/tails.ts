import { tailSubscriptionSchema } from "@logtiller/shared/protocol/console";
import type { ConsoleSocket } from "../../consoles/hub.ts";
import type { Core } from "../../core.ts";
import { HttpProblem } from "../../errors/problem.ts";
import { within } from "../../lib/deadline.ts";
import { openTails } from "../../lib/instruments.ts";
import type { Trees } from "../loggers/trees.ts";
import { type Audience, levelsOf } from "./audience.ts";
import { readQuery } from "./selection.ts";
import { Tail } from "./tail.ts";
import { Viewer } from "./viewer.ts";

const TAILS_PER_SOCKET = 8;
const TAILS_PER_SERVER = 256;
/** How long the answer to `tail.start` waits for the instances to join. */
const JOIN_MS = 2000;
const RETRY_MS = 2000;

/** Serves `tail.start` and `tail.stop` on the console's socket. */
export function serveTails(context: Core & { trees: Trees }): void {
  const { agents, consoles, jobs } = context;
  const sockets = new Map<ConsoleSocket, { viewer: Viewer; tails: Map<string, Tail> }>();
  const all = new Set<Tail>();
  const byLeg = new Map<string, Tail>();

  function stateOf(socket: ConsoleSocket) {
    let state = sockets.get(socket);
    if (!state) {
      const tails = new Map<string, Tail>();
      const viewer = new Viewer(socket, () => {
        for (const tail of tails.values()) tail.resume();
      });
      state = { viewer, tails };
      sockets.set(socket, state);
    }
    return state;
  }

  function close(socket: ConsoleSocket, id: string): void {
    const tails = sockets.get(socket)?.tails;
    const tail = tails?.get(id);
    if (!tail) return;
    tail.close();
    tails?.delete(id);
    all.delete(tail);
    openTails.set(all.size);
  }

  consoles.handle({
    name: "tail.start",
    schema: tailSubscriptionSchema,
    access: { role: "viewer", in: "environment" },
    async handle(subscription, socket, caller) {
      const { id, environment, service, instance, after } = subscription;
      if (service !== undefined) caller.require("viewer", { environment, service });
      if (socket.disconnected) return;
      close(socket, id);
      const { viewer, tails } = stateOf(socket);
      if (tails.size >= TAILS_PER_SOCKET || all.size >= TAILS_PER_SERVER) {
        const limit =
          tails.size >= TAILS_PER_SOCKET
            ? `A socket has at most ${TAILS_PER_SOCKET}`
            : `A server has at most ${TAILS_PER_SERVER}`;
        throw new HttpProblem(429, `${limit} tails at once. Close one, then try again.`);
      }
      // It takes its place before anything is awaited, so that a `tail.stop` right behind this message finds it.
      const audience: Audience = { caller, role: "viewer", environment, service, instance };
      const tail = new Tail({ id, viewer, audience, after, agents, byLeg });
      tails.set(id, tail);
      openTails.set(all.add(tail).size);
      try {
        await within(JOIN_MS, tail.open(await readQuery(subscription, () => levelsOf(context, audience))));
      } catch (error) {
        if (tails.get(id) === tail) close(socket, id);
        throw error;
      }
    },
  });

  consoles.handle({
    name: "tail.stop",
    schema: tailSubscriptionSchema.pick({ id: true }),
    access: "signed-in",
    handle: ({ id }, socket) => close(socket, id),
  });

  consoles.onDisconnect((socket) => {
    for (const id of [...(sockets.get(socket)?.tails.keys() ?? [])]) close(socket, id);
    sockets.delete(socket);
  });

  agents.onConnect((agent) => {
    for (const tail of all) tail.joined(agent);
  });
  agents.onDisconnect((agent) => {
    for (const tail of all) tail.left(agent);
  });
  agents.onTailBatch((agent, batch, acknowledge) => {
    const tail = byLeg.get(batch.id);
    if (tail) return tail.receive(agent, batch, acknowledge);
    agents.tell(agent, "tail.stop", { id: batch.id });
    acknowledge();
  });
  jobs.every(RETRY_MS, "rejoin tails", () => {
    for (const tail of all) tail.resume();
  });
}
