import { defineConfig } from "tsdown";

// `logtiller` stays outside the bundle, so that what is measured is the package as it is published.
export default defineConfig({
  entry: ["src/main.ts", "src/contenders/*.ts"],
  platform: "node",
  target: "node20",
  fixedExtension: false,
  tsconfig: false,
  deps: { neverBundle: [/^(?!@logtiller\/)[\w@]/] },
  dts: false,
  report: false,
  logLevel: "warn",
});
