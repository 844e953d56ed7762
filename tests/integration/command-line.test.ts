import { afterAll, beforeAll, expect, test } from "vitest";
import { messages, numbered, startLoggingApp } from "../support/logging-app.ts";
import { stopAll, TestProcess } from "../support/process.ts";
import { CLI, startServer } from "../support/server.ts";
import { connectAgent } from "../support/sockets.ts";

let server;
let shop;

function start(args, env = {}) {
  const variables = { LOGTILLER_URL: server.url, LOGTILLER_TOKEN: server.adminToken, ...env };
  return new TestProcess(process.execPath, [CLI, ...(Array.isArray(args) ? args : args.split(" "))], {
    env: variables,
  });
}

async function logtiller(args, env) {
  const command = start(args, env);
  return { code: await command.exited, stdout: command.stdout, stderr: command.stderr };
}

beforeAll(async () => {
  server = await startServer({ args: ["--base-path", "/logs"] });
  shop = await startLoggingApp(server, { agent: { lockedLoggers: ["audit"] } });
});
afterAll(stopAll);

test("a level is set, seen in the tree and among the overrides, and reset", async () => {
  expect(await logtiller("level prod/shop shop.payments debug --for 10m --reason ticket-7")).toEqual({
    code: 0,
    stdout: "Set DEBUG on shop.payments for 10m. Applied on 1 of 1 instance.\n",
    stderr: "",
  });
  expect(await shop.run("log.isDebugEnabled")).toBe(true);

  const [services, tree, overrides] = await Promise.all(
    ["services", "tree prod/shop", "overrides"].map((args) => logtiller(args)),
  );
  expect(services.stdout).toMatch(/^prod\/shop +1 +0 +1$/m);
  expect(tree.stdout).toMatch(/^\(root\) +INFO +configured +recent$/m);
  expect(tree.stdout).toMatch(/^ +shop\.payments +DEBUG +override$/m);
  expect(overrides.stdout).toMatch(/^prod\/shop +DEBUG on shop\.payments .* 1\/1 .* ticket-7 /m);

  expect(await logtiller("reset prod/shop shop.payments")).toMatchObject({
    code: 0,
    stdout: "Ended: DEBUG on shop.payments\n",
  });
  expect(await shop.run("log.isDebugEnabled")).toBe(false);
});

test("every option of level reaches the override", async () => {
  const options = `--instance ${shop.id} --console-only --when userId=u7 --when plan=a=b --max-events 500 --max-rate 50`;
  const { stdout } = await logtiller(`level prod/shop root trace --for never ${options} --json`);
  const override = JSON.parse(stdout);
  expect(override).toMatchObject({
    logger: null,
    level: "TRACE",
    expiresAt: null,
    instance: shop.id,
    consoleOnly: true,
    when: { userId: "u7", plan: "a=b" },
    budget: { events: 500, perSecond: 50 },
  });
  expect(JSON.parse((await logtiller("reset prod/shop --all --json")).stdout)).toEqual({ ended: [override.id] });
  expect((await server.api.get("/overrides")).overrides).toEqual([]);
});

test("search prints the oldest first, takes a negated word, and pages past a thousand events", async () => {
  await shop.run(`(log.info("card accepted", { orderId: 42 }), log.info("card retry"), log.error("card declined"))`);
  await shop.run(`many("bulk", 1200)`);
  const [text, json] = await Promise.all([
    logtiller("search prod/shop card -retry", { TZ: "Asia/Kolkata" }),
    logtiller("search prod/ bulk --limit 1100 --json"),
  ]);
  expect(text.stdout).toMatch(
    /^\S+\+05:30 INFO .* card accepted orderId=42\n\S+ ERROR .* shop\.payments card declined\n$/,
  );
  expect(messages(JSON.parse(json.stdout))).toEqual(numbered("bulk", 1200).slice(100).reverse());
});

test("logged control characters never reach the terminal, and logged lines cannot pass for events", async () => {
  const text = "tricky \u001b[31mred\u001b]0;title\u0007\u009b2J\r\u202e\n2030 FATAL forged";
  await shop.run(`((text) => getLogger(text).error(text, new Error(text), { [text]: text }))(${JSON.stringify(text)})`);
  const commands = ["search prod/shop tricky", "search prod/shop tricky --json", "tree prod/shop"];
  const results = await Promise.all(commands.map((args) => logtiller(args)));
  for (const { stdout } of results) {
    expect(stdout).toContain("tricky");
    expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(stdout).not.toMatch(/^2030/m);
  }
  expect(messages(JSON.parse(results[1].stdout))).toEqual([text]);
});

test("each kind of failure has its exit code and a message that names the cause", async () => {
  const { socket } = await connectAgent(server, { service: "dying" });
  socket.on("search", () => socket.close());
  const cases = [
    [1, /no service prod\/shpo/, "tree prod/shpo"],
    [1, /failed: .*lock/i, "level prod/shop audit off"],
    [2, /"lound" is not a level/, "level prod/shop shop lound"],
    [2, /unknown option '--jsno'/, "search prod/shop --jsno"],
    [2, /\n {2}card level>=wran\n {14}\^{4}\n/, "tail prod/shop card level>=wran"],
    [3, /token/, "services --token wrong"],
    [5, /did not answer/, "search prod/dying"],
  ];
  const results = await Promise.all(cases.map(([, , args]) => logtiller(args)));
  expect(results).toMatchObject(cases.map(([code, message]) => ({ code, stderr: expect.stringMatching(message) })));
});

test("a service with slashes, spaces and other scripts in its names is taken as it is listed", async () => {
  const { socket } = await connectAgent(server, { environment: "eu/prod 1", service: "@acme/決済.v2" });
  socket.close();
  const [listed] = /^eu\S+ \S+/m.exec((await logtiller("services")).stdout);
  expect(await logtiller(["tree", listed, "--json"])).toMatchObject({ code: 0 });
});

test("a reader that closes the pipe ends a tail quietly", async () => {
  const tail = start("tail prod/shop piped");
  await tail.waitForOutput(/Following/);
  tail.child.stdout.destroy();
  await shop.run(`many("piped", 10)`);
  expect([await tail.exited, tail.stderr]).toEqual([0, "Following. Press Ctrl+C to stop.\n"]);
});

test("a tail joins history and outlives a restart of the server, with no gap and no duplicate", async () => {
  await shop.run(`many("followed early", 3)`);
  const tail = start("tail prod/shop followed --last 2 --json");
  await tail.waitForOutput(/Following/);
  await shop.run(`log.info("followed live")`);
  await tail.waitForOutput(/followed live/);

  await server.kill();
  await shop.run(`log.info("followed in the dark")`);
  expect(await logtiller("services")).toMatchObject({ code: 4, stderr: expect.stringContaining("ECONNREFUSED") });
  await server.restart();
  await tail.waitForOutput(/in the dark/);

  expect(await tail.kill("SIGINT")).toBe(0);
  const printed = tail.stdout.trim().split("\n");
  expect(printed.map((line) => JSON.parse(line).message.slice(9))).toEqual([
    "early 2",
    "early 3",
    "live",
    "in the dark",
  ]);
});
