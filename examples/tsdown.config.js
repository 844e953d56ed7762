import { defineConfig } from "tsdown";

const common = {
  platform: "node",
  target: "node20",
  fixedExtension: false,
  dts: false,
  report: false,
  logLevel: "warn",
};

export default defineConfig([
  {
    ...common,
    entry: { shop: "shop/main.ts" },
    // The shop ships inside the console's package, where `logtiller` is not installed, so it carries the library.
    deps: { neverBundle: [/^(?!logtiller(\/|$)|@logtiller\/|[A-Za-z]:[\\/])[@a-z]/], onlyBundle: false },
  },
  {
    ...common,
    entry: { "fastify-pino": "fastify-pino/main.ts", "express-winston": "express-winston/main.ts" },
    deps: { skipNodeModulesBundle: true, neverBundle: [/^logtiller/] },
  },
]);
