import { lineage } from "@logtiller/shared/logger-names";
import fc from "fast-check";
import { expect, test } from "vitest";
import { buildTree, levelSource, nodeNamed, segmentOf, stateOf } from "../../../service/logger-tree.ts";
import { reachedAppenders } from "../../../service/reached-appenders.ts";
import { logger, treeOf } from "../../../service/test-support/trees.ts";
import { filterWords, keptNodes, matchesWords, openDepth, visibleRows } from "./visible-rows.ts";

const namesShown = (tree, kept?) => visibleRows(tree, () => true, kept).map(({ node }) => node.name);

test("any names make a tree with each logger and implied ancestor once, after its parent", () => {
  const name = fc.array(fc.constantFrom("a", "b", "", "root", "__proto__"), { minLength: 1, maxLength: 4 });
  const names = fc.array(name.map((parts) => parts.join(".")));
  fc.assert(
    fc.property(names, (given) => {
      const rows = visibleRows(treeOf(...given), () => true);
      const shown = rows.map(({ node }) => node.name);
      expect(shown.toSorted()).toEqual([...new Set([null, ...given.flatMap(lineage)])].sort());
      for (const { node } of rows.slice(1)) {
        expect(shown.indexOf(node.parent.name)).toBeLessThan(shown.indexOf(node.name));
        expect([node.parent.name, segmentOf(node)].filter((part) => part !== null).join(".")).toBe(node.name);
      }
    }),
    { seed: 1 },
  );
});

test("siblings come in natural order", () => {
  expect(namesShown(treeOf("job10", "Zoo", "job2", "api"))).toEqual([null, "api", "job2", "job10", "Zoo"]);
});

test("a filter keeps the loggers with every word, and their ancestors", () => {
  const tree = treeOf("shop.payments.Gateway", "shop.cart", "mail.gateway");
  const kept = keptNodes(tree, ({ name }) => matchesWords(name, filterWords(" GATE shop ")));
  expect(namesShown(tree, kept)).toEqual([null, "shop", "shop.payments", "shop.payments.Gateway"]);
});

test("a filter cut short keeps the top of the whole answer", () => {
  const tree = treeOf("c.x", "b.x2", "b.x1", "a.y", "a.x");
  const kept = keptNodes(tree, ({ name }) => matchesWords(name, ["x"]), 3);
  expect(namesShown(tree, kept)).toEqual([null, "a", "a.x", "b", "b.x1"]);
});

test("a small tree opens whole, and a large one as deep as stays short", () => {
  const wide = Array.from({ length: 1000 }, (_, index) => `app.part${index % 10}.job${index}`);
  expect(openDepth(treeOf("a.b.c.d"))).toBe(Infinity);
  expect(openDepth(treeOf(...wide))).toBe(2);
});

test("a logger that does not exist shows what it would inherit", () => {
  const node = nodeNamed(treeOf(logger("shop", { configuredLevel: "WARN", locked: true })), "shop.new.deep");
  expect(stateOf(node)).toMatchObject({ effectiveLevel: "WARN", configuredLevel: null, locked: true });
  expect(levelSource(node).name).toBe("shop");
});

test("appenders are reached up to a break in additivity", () => {
  const tree = treeOf(
    logger("a", { additivity: false, appenders: ["file"] }),
    logger("a.b", { appenders: ["mail"] }),
    "c",
  );
  const reached = (name) => reachedAppenders(nodeNamed(tree, name)).map((appender) => appender.name);
  expect(reached("a.b")).toEqual(["mail", "file"]);
  expect(reached("c")).toEqual(["out"]);
});

test("a second library's loggers inherit from its own root", () => {
  const root = logger(null, { library: "debug", configuredLevel: "OFF", appenders: ["stderr"] });
  const tree = buildTree({
    loggers: [logger(null, { configuredLevel: "INFO", appenders: ["out"] }), logger("db", { library: "debug" })],
    libraries: [{ name: "debug", levels: [], capabilities: [], root }],
  });
  expect(reachedAppenders(nodeNamed(tree, "db")).map(({ name }) => name)).toEqual(["stderr"]);
  expect(levelSource(nodeNamed(tree, "db")).reported).toBe(root);
});
