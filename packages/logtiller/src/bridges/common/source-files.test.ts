import { expect, test } from "vitest";
import { nameOfFile } from "./source-files.ts";

test.each([
  ["/app", "/app/src/orders/orders.service.ts", "orders.service", "caller"],
  ["/app", "/app/src/catalog.js", "catalog", "caller"],
  ["/app", "/app/src/blogger.js", "blogger", "caller"],
  ["/app", "/app/src/util/scopedLogger.js", "util.scopedLogger", "wrapper"],
  ["/app", "/app/lib/log-utils.js", "log-utils", "wrapper"],
  ["/repo/apps/shop", "/repo/packages/logger/dist/index.js", "packages.logger.dist", "wrapper"],
  ["/app", "/app/node_modules/@acme/logging/index.js", "@acme/logging", "library"],
  ["/node_modules/shop", "/node_modules/shop/build/api/search.js", "api.search", "caller"],
  ["/node_modules/shop", "/node_modules/pino/lib/tools.js", "pino", "library"],
  ["/node_modules/@shop/cli", "/node_modules/@shop/auth/index.js", "@shop/auth", "dependency"],
])("in %s, %s is %s, a %s", (folder, path, name, kind) => {
  expect(nameOfFile(path, folder)).toEqual({ name, kind });
});
