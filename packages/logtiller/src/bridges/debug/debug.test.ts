import { createRequire } from "node:module";
import { format } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { attach } from "../test-support/attach.ts";
import { debugBridge } from "./index.ts";

const require = createRequire(import.meta.url);

/** A copy of the package with its own state, as a dependency would bring. */
function freshCopy(namespaces = "", inspectOpts = { hideDate: true }) {
  vi.stubEnv("DEBUG", namespaces);
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const file of ["debug", "debug/src/node.js"]) delete require.cache[require.resolve(file)];
  const createDebug = require("debug");
  const lines = [];
  Object.assign(createDebug.inspectOpts, { colors: false }, inspectOpts);
  createDebug.log = (...parts) => lines.push(format(...parts));
  return { createDebug, lines };
}

test("the output and DEBUG are the same with the bridge, and after it has stopped", () => {
  const run = (prepare) => {
    const { createDebug, lines } = freshCopy("app:*,-app:noisy");
    prepare(createDebug);
    const [db, noisy, forced, muted] = ["app:db", "app:noisy", "other", "app:muted"].map((name) => createDebug(name));
    forced.enabled = true;
    muted.enabled = false;
    db.log = (line) => lines.push(`own ${line}`);
    const all = () => [db, noisy, forced, muted, db.extend("pool")].map((debug) => debug("a %o %s", { b: 1 }, "c"));
    all();
    const previous = createDebug.disable();
    all();
    createDebug.enable(previous);
    all();
    return [lines, process.env.DEBUG, Object.hasOwn(forced, "log")];
  };
  const expected = run(() => {});
  expect(run((copy) => attach(debugBridge(copy)))).toEqual(expected);
  expect(run((copy) => attach(debugBridge(copy)).source.stop())).toEqual(expected);
});

test("an override opens an instance from before the agent, and neither it nor stopping touches the module", () => {
  const { createDebug, lines } = freshCopy("web");
  const early = createDebug("app:db");
  early("off");
  const before = Object.getOwnPropertyDescriptors(createDebug);
  const { override, source, events } = attach(debugBridge(createDebug));
  override({ logger: "app", level: "DEBUG" });
  early("on");
  expect(process.env.DEBUG).toBe("web");
  source.stop();
  early("off again");
  expect(lines).toEqual(["app:db on"]);
  expect(events).toMatchObject([{ logger: "app.db", level: "DEBUG", message: "on" }]);
  expect(Object.getOwnPropertyDescriptors(createDebug)).toStrictEqual(before);
});

test.each([{ colors: true }, { hideDate: false }])(
  "the console gets the bare message, after formatters (%o)",
  (options) => {
    const { createDebug } = freshCopy("*", options);
    createDebug.formatters.m = () => "***";
    const { messages } = attach(debugBridge(createDebug));
    createDebug("app:db")("card %m\nrow %d", "4242", 2);
    expect(messages()).toEqual(["card ***\nrow 2"]);
  },
);

test("one bridge serves several installed copies", () => {
  const copies = [freshCopy(), freshCopy()];
  const { override, messages } = attach(debugBridge(...copies.map(({ createDebug }) => createDebug)));
  override({ level: "DEBUG" });
  for (const [index, { createDebug }] of copies.entries()) createDebug("app")("copy %d", index);
  expect(messages()).toEqual(["copy 0", "copy 1"]);
});

test("the namespaces of the agent's own connection are neither opened nor shown", () => {
  const { createDebug, lines } = freshCopy("engine.io-client:*");
  const { override, events, names } = attach(debugBridge(createDebug));
  override({ level: "DEBUG" });
  createDebug("socket.io-client:socket")("token");
  createDebug("engine.io-client:socket")("packet");
  expect([lines, events, names()]).toEqual([["engine.io-client:socket packet"], [], [null]]);
});

test("an instance is refused in place of the module", () => {
  expect(() => debugBridge(freshCopy().createDebug("app"))).toThrow('takes the module "debug"');
});
