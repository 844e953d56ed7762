import { defineConfig } from "tsdown";

export default defineConfig({
  entry: { shop: "shop/main.ts" },
  platform: "node",
  target: "node20",
  fixedExtension: false,
  dts: false,
  // The shop ships inside the console's package, where `logtiller` is not installed, so it carries the library.
  deps: { neverBundle: [/^(?!logtiller(\/|$)|@logtiller\/|[A-Za-z]:[\\/])[@a-z]/], onlyBundle: false },
  report: false,
  logLevel: "warn",
});
