import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { agentVariables, CONNECT_RECIPES, CONNECT_SNIPPETS, installLine } from "./connect-snippets.ts";

const AWKWARD = `it's "$HOME" \`pwd\` \\ \n ü`;

const NODE_RECIPES = [...CONNECT_RECIPES, ...CONNECT_SNIPPETS.filter(({ language }) => language === "javascript")];

test.each(NODE_RECIPES)("$id passes each value as the text that it is, and puts no token in code", ({ run, code }) => {
  const values = { url: AWKWARD, token: `secret ${AWKWARD}`, service: AWKWARD, environment: AWKWARD };
  const standIns = `npm() { env -0; }; npx() { env -0; }; node() { env -0; }; docker() { printf '%s\\0' "$@"; }`;
  const words = execFileSync("bash", ["-c", `${standIns}\n${run(values)}`], { encoding: "utf8" }).split("\0");
  for (const [name, value] of Object.entries(agentVariables(values))) expect(words).toContain(`${name}=${value}`);
  expect(code?.(values) ?? "").not.toContain("secret");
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

test("a console that was built without the .NET SDK says how to pack the agent", () => {
  const { install } = CONNECT_SNIPPETS.find(({ id }) => id === "ilogger");
  const values = { url: "http://127.0.0.1", token: "t" };
  expect(install({ ...values, dotnetVersion: null })).toContain("dotnet pack");
  expect(install({ ...values, dotnetVersion: "1.2.3" })).toContain("/agent/dotnet/Logtiller.Core.1.2.3.nupkg");
});

test("the install line installs nothing when the download fails", () => {
  expect(runInstallLine({ url: "http://127.0.0.1", token: "wrong" }, 22)).not.toContain("npm");
});
