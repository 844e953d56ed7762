import { readFile } from "node:fs/promises";
import { join } from "node:path";
import compression from "compression";
import express, { Router } from "express";
import { HttpProblem } from "../errors/problem.ts";
import { packagePath } from "../installation.ts";

async function readPage(folder: string): Promise<string> {
  try {
    return await readFile(join(folder, "index.html"), "utf8");
  } catch {
    throw new HttpProblem(404, 'The web console has not been built. Run "npm run build".');
  }
}

/** The console's files, and its page for every other path: a logger's name in a path can look like a file's. */
export function webConsole(basePath: string, folder = packagePath("apps/web/dist")): Router {
  const router = Router();
  const hashedFiles = express.static(join(folder, "assets"), { immutable: true, maxAge: "1y", fallthrough: false });
  const otherFiles = express.static(folder, { index: false, redirect: false });
  router.use("/assets", compression(), hashedFiles);
  router.use((request, response, next) =>
    request.path === "/index.html" ? next() : otherFiles(request, response, next),
  );
  router.use(async (request, response, next) => {
    if (request.method !== "GET" && request.method !== "HEAD") return next();
    const page = (await readPage(folder))
      .replace(/<base href="[^"]*"/, `<base href="${basePath}"`)
      .replace(/<meta name="csp-nonce" content="[^"]*"/, `<meta name="csp-nonce" content="${response.locals.nonce}"`);
    response.set("Cache-Control", "no-store").type("html").send(page);
  });
  return router;
}
