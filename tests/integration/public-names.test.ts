import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/process.ts";

const LIBRARY = join(ROOT, "packages/logtiller");
const { exports: targets } = JSON.parse(readFileSync(join(LIBRARY, "package.json"), "utf8"));
const entries = Object.keys(targets).filter((entry) => entry !== "./package.json");
const specifier = (entry: string) => `logtiller${entry.slice(1)}`;

/** For each entry, the names that it has at run time. */
function loadedNames(load: "require" | "import"): string[][] {
  const loads = entries.map((entry) => `${load}("${specifier(entry)}")`);
  const script = `Promise.all([${loads}]).then((all) => console.log(JSON.stringify(all.map((one) => Object.keys(one).sort()))))`;
  return JSON.parse(
    execFileSync(process.execPath, ["-e", script], { cwd: LIBRARY, env: {}, stdio: "pipe" }).toString(),
  );
}

function declaredNames(entry: string): string[] {
  const declarations = readFileSync(join(LIBRARY, targets[entry].import.replace(/js$/, "d.ts")), "utf8");
  const listed = /^export \{(.*)\};/m.exec(declarations)?.[1] ?? "";
  return listed.match(/\w+(?=\s*(,|$))/g) ?? [];
}

// Programs depend on these names: adding one is a promise, and removing one breaks it.
test("the library exports the agreed names, the same through import and require", async () => {
  const values = loadedNames("import");
  expect(loadedNames("require")).toEqual(values);
  const sections = entries.map((entry, index) => {
    const types = declaredNames(entry).filter((name) => !values[index].includes(name));
    return [specifier(entry), ...values[index], ...types.sort().map((name) => `type ${name}`)].join("\n  ");
  });
  await expect(`${sections.join("\n")}\n`).toMatchFileSnapshot("fixtures/public-names.txt");
});
