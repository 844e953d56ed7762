import { expect, test } from "vitest";
import { BEHIND_FIRST_RELEASE, Presence } from "../../agents/presence.ts";
import { Cluster } from "../../cluster/cluster.ts";
import { Confirmations } from "./confirmations.ts";
import { Endings } from "./endings.ts";

const SHOP = { environment: "prod", service: "shop" };
const rowWith = (settings) => ({ ...SHOP, id: "o1", instance: null, settings: JSON.stringify(settings) });
const LEVEL = rowWith({ logger: "shop", level: "DEBUG" });

/** This server with the instance "here", and one that speaks as release 0.1.0 does with "there". Both apply everything. */
function mixedServers() {
  const [cluster, older] = [new Cluster(), new Cluster()];
  const linkTo = (other) => {
    const broadcast = (envelope) => other.receive(JSON.parse(JSON.stringify(envelope)));
    return { connected: true, broadcast, send: (_id, envelope) => broadcast(envelope) };
  };
  [cluster.link, older.link] = [linkTo(older), linkTo(cluster)];
  const presence = new Presence(cluster, { every() {} });
  const agentOn = ({ serverId }, id) => ({ ...SHOP, id, serverId, startedAt: 0, connectedAt: 0 });
  presence.join(agentOn(cluster, "here"));
  older.topic("presence", () => {}).broadcast({ type: "all", version: 1, agents: [agentOn(older, "there")] });
  const askAsOlder = older.procedure("overrides.states", ({ targets }) =>
    targets.map(() => [{ id: "there", state: "applied" }]),
  );

  const core = { cluster, agents: { presence, list: () => presence.all() } };
  const rollout = { rows: [], progress: () => ({ instances: [{ id: "here", state: "applied" }], accepted: true }) };
  const confirmations = new Confirmations(core, { rolloutOf: () => rollout }, {}, { localWarnings: () => [] });
  return { core, confirmations, askAsOlder: (question) => askAsOlder(cluster.serverId, question, 60_000) };
}

const ONLY_HERE = [
  { id: "here", state: "applied" },
  { id: "there", state: "pending", reason: BEHIND_FIRST_RELEASE },
];

test("servers of both releases confirm a level to each other", async () => {
  const { confirmations, askAsOlder } = mixedServers();
  const [{ instances }] = await confirmations.gather(SHOP, [LEVEL]);
  expect(instances).toEqual(["here", "there"].map((id) => ({ id, state: "applied" })));
  expect(await askAsOlder({ ...SHOP, targets: [LEVEL] })).toEqual([[{ id: "here", state: "applied" }]]);
});

test("the first release's word is not taken for a kind of override that it does not know", async () => {
  const muted = rowWith({ logger: "shop", statement: "3fa9c2d17be04a55c1d2", keep: "none" });
  expect(await mixedServers().confirmations.gather(SHOP, [muted])).toMatchObject([{ instances: ONLY_HERE }]);
});

test("an ending is not confirmed for the instances of a server that keeps no record of them", () => {
  const ended = { ...LEVEL, endedAt: new Date(), endCause: "reset" };
  expect(new Endings(mixedServers().core).states(ended)).toEqual(ONLY_HERE);
});
