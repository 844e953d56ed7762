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

/** The words that each command gets, when `curl` ends with this status. */
function runInstallLine(values, curlStatus = 0) {
  const commands = `curl() { printf '%s\\0' "$@"; return ${curlStatus}; }; npm() { printf '%s\\0' npm "$@"; }`;
  return execFileSync("sh", ["-c", `${commands}\n${installLine(values)}\ntrue`], { encoding: "utf8" }).split("\0");
}

test("the install line gives curl the console's own tarball and the token, each as one shell word", () => {
  const words = runInstallLine({ url: `${AWKWARD}/`, token: AWKWARD });
  expect(words).toContain(`${AWKWARD}/agent/logtiller.tgz`);
  expect(words).toContain(`Authorization: Bearer ${AWKWARD}`);
  expect(words.slice(words.indexOf("npm"), -1)).toEqual(["npm", "install", words[words.indexOf("-o") + 1]]);
});

test("the install line installs nothing when the download fails", () => {
  expect(runInstallLine({ url: "http://127.0.0.1", token: "wrong" }, 22)).not.toContain("npm");
});
