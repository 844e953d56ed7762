import { setMaxListeners } from "node:events";
import { expect, test } from "vitest";
import { Cluster } from "../cluster/cluster.ts";
import { Presence } from "./presence.ts";
import { ScatterGather } from "./scatter-gather.ts";

/** Two servers with 100 agents each, which sum their agents' process ids. `ask` stands for the question to one agent. */
function twoServers(ask, { older = false, note = "" } = {}) {
  const clusters = [new Cluster(), new Cluster()];
  const topics = [];
  const texts = [];
  const servers = clusters.map((cluster, number) => {
    const broadcast = (envelope) => {
      topics.push(envelope.topic);
      const text = JSON.stringify(envelope, (key, value) => (older && key === "sums" ? undefined : value));
      texts.push(text);
      clusters[1 - number].receive(JSON.parse(text));
    };
    cluster.link = { connected: true, broadcast, send: (_id, envelope) => broadcast(envelope) };
    const presence = new Presence(cluster, { every() {} });
    const sums = new ScatterGather({ cluster, agents: { presence } }, "sum", async (_question, forEach, signal) => {
      let sum = 0;
      await forEach(async (agent) => {
        await ask(agent, signal);
        sum += agent.pid;
        return `${agent.id} by ${number}${note}`;
      });
      return sum;
    });
    return { presence, sums };
  });
  for (const cluster of clusters) cluster.linked.emit();
  for (let pid = 0; pid < 200; pid++) {
    const agent = { environment: "prod", service: `shop${pid % 3}`, id: `i${pid}`, pid };
    servers[pid % 2].presence.join({ ...agent, serverId: clusters[pid % 2].serverId });
  }
  topics.length = 0;
  texts.length = 0;
  const agents = servers[0].presence.all();
  return { topics, texts, agents, servers, run: (signal) => servers[0].sums.run(agents, null, 60_000, signal) };
}

test("each server sums its own agents, in one exchange, and every note reaches its agent", async () => {
  const { topics, agents, run } = twoServers(() => {});
  const { sums, notes } = await run();
  expect(sums.sort()).toEqual([10_000, 9900]);
  expect(agents.map((agent) => notes.get(agent))).toEqual(agents.map(({ id, pid }) => `${id} by ${pid % 2}`));
  expect(topics).toEqual(["sum", "answer"]);
});

test("agents are not named to their server, and a long answer is compressed", async () => {
  const note = ", at length".repeat(100);
  const { texts, agents, run } = twoServers(() => {}, { note });
  const { notes } = await run();
  expect(agents.map((agent) => notes.get(agent))).toEqual(agents.map(({ id, pid }) => `${id} by ${pid % 2}${note}`));
  expect(texts[0]).not.toContain('"i1"');
  expect(texts[1].length).toBeLessThan(10 * note.length);
});

test("an agent that has just been replaced by another gets nobody else's note", async () => {
  const { agents, servers, run } = twoServers(() => {});
  const { presence } = servers[1];
  const gone = presence.find({ environment: "prod", service: "shop1", id: "i1" });
  presence.leave(gone, "stopped");
  presence.join({ ...gone, id: "new" });
  const { notes } = await run();
  expect(agents.map((agent) => notes.get(agent))).toEqual(
    agents.map(({ id, pid }) => (id === "i1" ? undefined : `${id} by ${pid % 2}`)),
  );
});

test("the agents of a server of the previous release are asked from here", async () => {
  const { topics, agents, run } = twoServers(() => {}, { older: true });
  const { notes } = await run();
  expect(agents.map((agent) => notes.get(agent))).toEqual(agents.map(({ id }) => `${id} by 0`));
  expect(topics).toEqual([]);
});

test("silent agents hold up no others, and cancelling reaches the other server", async () => {
  let asked = 0;
  const { run } = twoServers((_agent, signal) => {
    asked++;
    setMaxListeners(0, signal);
    return new Promise((resolve) => signal.addEventListener("abort", resolve));
  });
  const controller = new AbortController();
  const running = run(controller.signal);
  await expect.poll(() => asked, { timeout: 30_000 }).toBe(200);
  controller.abort();
  expect((await running).sums).toHaveLength(2);
});
