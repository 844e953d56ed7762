import { execFileSync } from "node:child_process";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { CONNECT_SNIPPETS, installLine } from "./connect-snippets.ts";

const AWKWARD = `it's "$HOME" \`pwd\` \\ \n ü`;

test("values reach startAgent as the text that they are", () => {
  const values = { url: AWKWARD, token: AWKWARD, service: AWKWARD, environment: AWKWARD };
  const call = CONNECT_SNIPPETS[0].code(values).match(/^startAgent\(.*?^\}\);/ms)[0];
  expect(runInNewContext(call, { startAgent: (options) => options })).toEqual(values);
});

test("the install line names the console's own tarball, as one shell word", () => {
  expect(installLine({ url: "https://example.com/logs/" })).toBe(
    "npm install https://example.com/logs/agent/logtiller.tgz",
  );
  const line = installLine({ url: AWKWARD }).replace("npm install", "printf %s");
  expect(execFileSync("sh", ["-c", line], { encoding: "utf8" })).toBe(`${AWKWARD}/agent/logtiller.tgz`);
});
