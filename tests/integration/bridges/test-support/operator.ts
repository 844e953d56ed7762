import { expect } from "vitest";
import type { TestServer } from "../../../support/server.ts";
import { connectConsole } from "../../../support/sockets.ts";

/** What an operator does with one service, through the API. */
export function operatorOf(server: TestServer, path: string) {
  const { api } = server;
  const [environment, service] = path.split("/").slice(2);
  const tree = () => api.get(`${path}/loggers`);
  return {
    tree,
    logger: async (name: string | null) => (await tree()).loggers.find((logger) => logger.name === name),
    search: async (query: string) => (await api.get(`${path}/events?q=${encodeURIComponent(query)}`)).events,

    /** Resolves once the instance has applied it. */
    async override(settings: object): Promise<string> {
      const { id } = await api.post(`${path}/overrides`, settings);
      const states = async () => (await api.get("/overrides")).overrides.find((each) => each.id === id)?.instances;
      await expect.poll(states).toMatchObject([{ state: "applied" }]);
      return id;
    },

    async resetAll(): Promise<void> {
      await api.delete(`${path}/overrides`);
      // An instance answers in order, so its answer to this shows that it has taken the reset in.
      await expect.poll(async () => (await api.get(`${path}/stats`)).unanswered).toEqual([]);
    },

    async tail(q: string) {
      const events = [];
      const socket = await connectConsole(server, { token: server.adminToken });
      socket.on("tail.batch", (batch, acknowledge) => {
        events.push(...batch.events);
        acknowledge();
      });
      expect(await socket.emitWithAck("tail.start", { id: "t", environment, service, q, after: {} })).toEqual({
        ok: true,
      });
      return { events: () => events, close: () => socket.close() };
    },
  };
}
