import { fileURLToPath } from "node:url";
import { defineConfig } from "tsdown";

// TypeScript 7 is a native program, which the declaration plugin runs by its path.
const compilerPackage = import.meta.resolve(`@typescript/typescript-${process.platform}-${process.arch}/package.json`);
const compiler = fileURLToPath(new URL(process.platform === "win32" ? "lib/tsc.exe" : "lib/tsc", compilerPackage));

// V8 keeps each module's source on the heap, at two bytes a character if even one is outside Latin-1.
const asciiOnly = {
  name: "ascii-only",
  generateBundle(_options, files) {
    const escapeUnit = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    for (const file of Object.values(files)) {
      if (/\.c?js$/.test(file.fileName)) file.code = file.code.replace(/[\u0080-\uffff]/g, escapeUnit);
    }
  },
};

// Importing socket.io-client makes Node scan each CommonJS file below it for exports, which takes five times as long as
// requiring it and leaves 7 MB behind. So both builds require it, through a file that a bundler can still follow.
const REQUIRED_CLIENT = "socket-io-client.cjs";
const requiredClient = {
  name: "required-client",
  resolveId: {
    order: "pre",
    handler: (id) => (id === "socket.io-client" ? { id: `./${REQUIRED_CLIENT}`, external: "absolute" } : null),
  },
  generateBundle() {
    const source = 'exports.io = require("socket.io-client").io;\n';
    this.emitFile({ type: "asset", fileName: REQUIRED_CLIENT, source });
  },
};

// A test runner's fake timers replace the global ones. With those, "run all timers" would never end, since the agent's
// repeat; and in a simulated browser a timer is a number, with no `unref`.
const TIMERS = ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "setImmediate", "clearImmediate"];
const realTimers = Object.fromEntries(TIMERS.map((name) => [name, ["node:timers", name]]));

// Finding and linking each file slows an application's start, so what is always loaded together is kept together. Each
// group takes the modules that these import, unless an earlier group has them. None may match a `.d.ts` file.
const groups = [
  { name: "core", test: /src[\\/](?:core[\\/](?:repository|key-cache|plain-text)|config[\\/]problems|options)\.ts$/ },
  { name: "running", test: /src[\\/]agent[\\/](?:bridge|discovered|logger-state|options|running)\.ts$/ },
  { name: "bridges", test: /src[\\/]bridges[\\/](?:common|debug|log4js|pino|winston)[\\/](?:adapter|join|watch)\.ts$/ },
];

export default defineConfig({
  entry: {
    index: "src/index.ts",
    agent: "src/agent/index.ts",
    register: "src/register.ts",
    pino: "src/bridges/pino/index.ts",
    winston: "src/bridges/winston/index.ts",
    log4js: "src/bridges/log4js/index.ts",
    debug: "src/bridges/debug/index.ts",
    http: "src/http/request-context.ts",
    remoting: "src/appenders/remoting/sink.ts",
  },
  format: ["esm", "cjs"],
  platform: "node",
  target: "node20",
  fixedExtension: false,
  tsconfig: "../../tsconfig.library.json",
  dts: { tsgo: { path: compiler } },
  // The parsers of configuration files are inlined, so their licences travel with the build.
  deps: { onlyBundle: ["@rgrove/parse-xml", "jsonc-parser"] },
  copy: [
    { from: "../../node_modules/@rgrove/parse-xml/LICENSE", to: "dist/licenses/parse-xml" },
    { from: "../../node_modules/jsonc-parser/LICENSE.md", to: "dist/licenses/jsonc-parser" },
  ],
  inputOptions: { transform: { inject: realTimers } },
  outputOptions: { codeSplitting: { groups } },
  plugins: [asciiOnly, requiredClient],
  report: false,
  logLevel: "warn",
});
