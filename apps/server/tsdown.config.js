import { defineConfig } from "tsdown";

export default defineConfig({
  entry: { cli: "src/cli.ts" },
  platform: "node",
  target: "node20",
  fixedExtension: false,
  dts: false,
  // The workspace's own packages are inlined, with the library's parsers; every other is a dependency of the root package.
  deps: {
    neverBundle: [/^(?!logtiller(\/|$)|@logtiller\/|@rgrove\/|jsonc-parser|[A-Za-z]:[\\/])[@a-z]/],
    onlyBundle: false,
  },
  copy: [{ from: "../../packages/logtiller/dist/licenses", to: "dist" }],
  report: false,
  logLevel: "warn",
});
