import { readFileSync } from "node:fs";

/** The capabilities that the table in docs/bridges.md marks "yes" for a library, sorted. */
export function documentedCapabilities(library: string): string[] {
  const manual = readFileSync(new URL("../../../../docs/bridges.md", import.meta.url), "utf8");
  const table = manual.slice(manual.indexOf("| Control | Capability |")).split("\n\n")[0];
  const [head, , ...rows] = table.split("\n").map((row) => row.split("|").map((cell) => cell.trim()));
  const column = head.findIndex((title) => title.toLowerCase() === library);
  return rows
    .filter((row) => row[column].startsWith("yes"))
    .map((row) => row[2].replaceAll("`", ""))
    .sort();
}
