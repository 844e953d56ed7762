import { BUILT_IN_LEVELS, DEBUG, TRACE } from "@logtiller/shared/levels";
import { expect, test } from "vitest";
import { nodeNamed } from "../../../service/logger-tree.ts";
import { logger, treeOf } from "../../../service/test-support/trees.ts";
import { costEstimator } from "./cost.ts";

const tree = treeOf(
  "shop",
  "shop.cart.items",
  logger("shop.db", { configuredLevel: "WARN" }),
  "shop.db.pool",
  "shopping",
);
const stats = [
  { name: "shop", rate: 7, suppressed: { DEBUG: 1, TRACE: 10 } },
  { name: "shop.cart.items", rate: 0, suppressed: { DEBUG: 100 } },
  { name: "shop.db.pool", rate: 0, suppressed: { DEBUG: 1000 }, guarded: true },
  { name: "shopping", rate: 0, suppressed: { DEBUG: 10_000 } },
];
const estimate = (name, threshold = "ALL") => costEstimator(nodeNamed(tree, name), stats, BUILT_IN_LEVELS, threshold);

test("the cost counts the descendants that would inherit, and none with a level of their own", () => {
  expect(estimate("shop")(DEBUG)).toEqual({ rate: 101, lowerBound: false });
});

test("a lower level costs its own calls and those above it", () => {
  expect(estimate("shop")(TRACE).rate).toBe(111);
});

test("calls that the repository threshold would still stop cost nothing", () => {
  expect(estimate("shop", "DEBUG")(TRACE).rate).toBe(101);
});

test("a guarded call among the inheritors makes it a lower bound", () => {
  expect(estimate("shop.db")(DEBUG)).toEqual({ rate: 1000, lowerBound: true });
});
