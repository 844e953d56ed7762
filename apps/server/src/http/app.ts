import { randomBytes } from "node:crypto";
import express, { type ErrorRequestHandler, type Express, type RequestHandler, type Response } from "express";
import helmet from "helmet";
import type { Core } from "../core.ts";
import { HttpProblem, toProblem } from "../errors/problem.ts";
import { logger } from "../lib/log.ts";
import type { Route } from "./route.ts";
import { routerFor } from "./router.ts";
import { webConsole } from "./web-console.ts";

const log = logger("http");

const securityHeaders = helmet({
  contentSecurityPolicy: {
    useDefaults: false,
    directives: {
      defaultSrc: ["'none'"],
      scriptSrc: ["'self'"],
      styleSrc: ["'self'", (_request, response) => `'nonce-${(response as Response).locals.nonce}'`],
      imgSrc: ["'self'", "data:"],
      fontSrc: ["'self'", "data:"],
      connectSrc: ["'self'"],
      manifestSrc: ["'self'"],
      baseUri: ["'self'"],
      formAction: ["'self'"],
      frameAncestors: ["'none'"],
    },
  },
  xFrameOptions: { action: "deny" },
  referrerPolicy: { policy: "same-origin" },
  // HSTS applies to the whole host name, so the proxy that terminates TLS should send it.
  strictTransportSecurity: false,
});

const beginRequest: RequestHandler = (request, response, next) => {
  response.locals.nonce = randomBytes(16).toString("base64");
  if (log.isDebugEnabled) {
    const { method, path } = request;
    const start = performance.now();
    response.once("finish", () =>
      log.debug(`${method} ${path}`, { status: response.statusCode, ms: Math.round(performance.now() - start) }),
    );
  }
  next();
};

/** Some proxies, Azure's among them, give each address its port, which would make every connection a new client. */
const dropForwardedPorts: RequestHandler = ({ headers }, _response, next) => {
  const forwarded = headers["x-forwarded-for"];
  if (typeof forwarded === "string") {
    const withoutPort = (hop: string) =>
      hop.trim().replace(/^\[(.*)\](?::\d+)?$|^((?:::ffff:)?\d+(?:\.\d+){3}):\d+$/i, "$1$2");
    headers["x-forwarded-for"] = forwarded.split(",").map(withoutPort).join(",");
  }
  next();
};

const noSuchRoute: RequestHandler = (request) => {
  throw new HttpProblem(404, `There is no route ${request.method} ${request.baseUrl}${request.path}.`);
};

const sendProblem: ErrorRequestHandler = (error, _request, response, _next) => {
  if (response.destroyed) return;
  const problem = toProblem(error);
  // Cutting the connection is the only way left to say that a download is incomplete.
  if (response.headersSent) return void response.destroy();
  if (problem.status === 401) response.set("WWW-Authenticate", "Bearer");
  if (problem.status === 503) response.set("Retry-After", "2");
  response.removeHeader("Content-Disposition");
  response.status(problem.status).type("application/problem+json").json(problem);
};

export function createApp(core: Core, routes: readonly Route[]): Express {
  const { basePath, trustProxy } = core.settings;
  const app = express();
  app.set("trust proxy", trustProxy ?? false).set("etag", false);
  app.use(beginRequest, dropForwardedPorts, securityHeaders);
  app.use(basePath, routerFor(core, routes));
  app.use(`${basePath}api`, noSuchRoute);
  app.use(basePath, webConsole(basePath));
  if (basePath !== "/") app.get("/", (_request, response) => response.redirect(basePath));
  const tellHealth: ErrorRequestHandler = (error, _request, _response, next) => {
    core.health.requestFailed.emit(error);
    next(error);
  };
  return app.use(noSuchRoute, tellHealth, sendProblem);
}
