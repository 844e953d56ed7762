import { cpSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, test } from "vitest";
import { run } from "../support/project.ts";
import { installWithAgent } from "./test-support/install.ts";
import { doTheJob } from "./test-support/job.ts";

let project: string;
beforeAll(async () => {
  project = await installWithAgent("nest");
  // `module: commonjs` ignores the package's `exports`, and must find every entry point's types even so.
  cpSync(join(import.meta.dirname, "../packaging/fixtures/uses-types.ts"), join(project, "src/uses-types.ts"));
  await run(project, "node_modules/.bin/tsc");
  for (const older of ["nest8", "nest9", "nest10"])
    cpSync(join(project, "dist"), join(project, older, "dist"), { recursive: true });
  await run(project, "node_modules/.bin/tsc", "--noCheck", "--module", "es2022", "--outDir", "nest12/dist");
});

test.each([
  ["8 with its own logger", "nest8", "main"],
  ["9 with its own logger", "nest9", "main"],
  ["10 with its own logger", "nest10", "main"],
  ["11 with its own logger", ".", "main"],
  ["12, as ES modules, with its own logger", "nest12", "main"],
  ["11 with nestjs-pino", ".", "nestjs-pino"],
  ["11 with nest-winston", ".", "nest-winston"],
])("NestJS %s has a logger for each class", async (_, folder, main) => {
  await doTheJob({
    project: join(project, folder),
    command: () => [process.execPath, `dist/${main}.js`],
    withAgent: main === "main" ? { recipe: "nest" } : undefined,
    ready: /listening/,
    work: ["/"],
    usual: { logger: "ShopController", says: "served" },
    parts: [
      { logger: "OrdersService", says: "reading orders", asStatement: true },
      { logger: "UsersService", says: "reading users" },
    ],
  });
});
