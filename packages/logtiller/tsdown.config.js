import { defineConfig } from "tsdown";

// TypeScript 7 is a native program, which the declaration plugin runs by its path.
const compiler = await import(new URL("lib/getExePath.js", import.meta.resolve("typescript/package.json")).href);

export default defineConfig({
  entry: { index: "src/index.ts" },
  format: ["esm", "cjs"],
  platform: "node",
  target: "node20",
  fixedExtension: false,
  tsconfig: "../../tsconfig.library.json",
  dts: { tsgo: { path: compiler.default() } },
  report: false,
  logLevel: "warn",
});
