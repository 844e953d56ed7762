// Generates the Prisma client for each database from schema.prisma, unless it is up to date.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);
const generated = new URL("../apps/server/src/generated/", import.meta.url);
const source = readFileSync(new URL("schema.prisma", import.meta.url), "utf8");

const stampFile = new URL("stamp", generated);
const stamp = createHash("sha256").update(source).update(require("prisma/package.json").version).digest("hex");

function generate(provider) {
  const schemaFile = fileURLToPath(new URL(`${provider}.prisma`, generated));
  const schema = source
    .replace(/provider\s*=\s*"sqlite"/, `provider = "${provider}"`)
    .replace(/output\s*=\s*".*"/, `output = "./${provider}"`);
  writeFileSync(schemaFile, schema);
  execFileSync(process.execPath, [require.resolve("prisma/build/index.js"), "generate", "--schema", schemaFile], {
    stdio: ["ignore", "ignore", "inherit"],
    env: {
      ...process.env,
      // Generating never runs the schema engine, but would download it unless told that it is already here.
      PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
      CHECKPOINT_DISABLE: "1",
    },
  });
}

if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp) {
  mkdirSync(generated, { recursive: true });
  generate("sqlite");
  generate("postgresql");
  writeFileSync(stampFile, stamp);
}
