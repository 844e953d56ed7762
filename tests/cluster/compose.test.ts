// No container engine is needed: this runs the commands and variables of docker-compose.yml and the Dockerfile as
// plain processes, in a folder that holds only what the image holds, with host names and ports turned to loopback.
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { parse } from "yaml";
import { serverOptions } from "../../apps/server/src/settings/settings.ts";
import { Api } from "../support/api.ts";
import { freePort } from "../support/ports.ts";
import { queryPostgres } from "../support/postgres.ts";
import { ROOT, stopAll, supervisedNode, TestProcess, temporaryFolder } from "../support/process.ts";
import { runToEnd, startPostgres, startRedis } from "./test-support/services.ts";

const composeFile = readFileSync(join(ROOT, "docker-compose.yml"), "utf8");
const finalStage = String(
  readFileSync(join(ROOT, "Dockerfile"), "utf8")
    .split(/^FROM /m)
    .at(-1),
);
const instruction = (pattern: RegExp) => pattern.exec(finalStage)[1];

afterAll(stopAll);

/** Compose's `${NAME:-default}` and `${NAME:?message}`. */
function services(variables: Record<string, string>) {
  const substitute = (text: string) =>
    text.replace(/\$\{(\w+):([-?])([^}]*)\}/g, (_all, name, kind, rest) => {
      if (!variables[name] && kind === "?") throw new Error(`${name}: ${rest}`);
      return variables[name] ?? rest;
    });
  return parse(composeFile, (_key, value) => (typeof value === "string" ? substitute(value) : value)).services;
}

function assembleImage(): string {
  const folder = temporaryFolder();
  for (const [, from, to] of finalStage.matchAll(/^COPY --from=build \/app\/(\S+) (\S+)$/gm)) {
    if (from === "node_modules") symlinkSync(join(ROOT, from), join(folder, to));
    else cpSync(join(ROOT, from), join(folder, to), { recursive: true });
  }
  return folder;
}

test("there is no default secret, and the image does not run as root", () => {
  expect(() => services({ REDIS_PASSWORD: "x" })).toThrow("POSTGRES_PASSWORD");
  expect(() => services({ POSTGRES_PASSWORD: "x" })).toThrow("REDIS_PASSWORD");
  const { environment } = services({ POSTGRES_PASSWORD: "x", REDIS_PASSWORD: "x" }).server;
  expect([environment.LOGTILLER_ADMIN_TOKEN, environment.LOGTILLER_AGENT_TOKEN]).toEqual(["", ""]);
  expect(instruction(/^USER (.*)/m)).toBe("node");
});

test("every setting that the container does not fix is passed on from .env", () => {
  const fixed = /_(HOST|PORT|DATA_DIR|DATABASE_URL|REDIS_URL)$/;
  const flags = serverOptions().map(({ envVar }) => envVar);
  const others = ["LOGTILLER_WEBHOOK_SECRET", "LOGTILLER_OIDC_CLIENT_SECRET", "HTTPS_PROXY", "NO_PROXY"];
  const given = Object.fromEntries(
    [...flags, ...others].filter((name) => !fixed.test(name)).map((name) => [name, name]),
  );
  expect(services({ ...given, POSTGRES_PASSWORD: "x", REDIS_PASSWORD: "x" }).server.environment).toMatchObject(given);
});

test("the services become healthy, the example connects, and the server stops cleanly", async () => {
  const secrets = ["POSTGRES_PASSWORD", "REDIS_PASSWORD", "LOGTILLER_ADMIN_TOKEN", "LOGTILLER_AGENT_TOKEN"];
  const dotEnv = Object.fromEntries(secrets.map((name) => [name, crypto.randomUUID()]));
  const compose = services(dotEnv);
  const [postgres, redis, port] = await Promise.all([
    startPostgres(),
    startRedis(compose.redis.command.slice(1)),
    freePort(),
  ]);
  await queryPostgres(postgres.url, `CREATE DATABASE ${compose.postgres.environment.POSTGRES_USER}`);

  const [, pgCheck, ...pgArgs] = compose.postgres.healthcheck.test;
  await runToEnd(pgCheck, pgArgs, { env: { PGPORT: new URL(postgres.url).port } });
  const [, redisCheck, ...redisArgs] = compose.redis.healthcheck.test;
  await runToEnd(redisCheck, ["-p", new URL(redis.url).port, ...redisArgs], { env: compose.redis.environment });

  const image = assembleImage();
  const imageVariables = Object.fromEntries(
    instruction(/^ENV (.*)/m)
      .split(" ")
      .map((pair) => pair.split("=")),
  );
  const run = ([program, ...args]: string[], environment: Record<string, string>) => {
    expect(program).toBe("node");
    const onLoopback = JSON.stringify(environment)
      .replace("postgres:5432", new URL(postgres.url).host)
      .replace("redis:6379", new URL(redis.url).host)
      .replace(`server:${imageVariables.LOGTILLER_PORT}`, `127.0.0.1:${port}`);
    const place = {
      LOGTILLER_HOST: "127.0.0.1",
      LOGTILLER_PORT: String(port),
      LOGTILLER_DATA_DIR: join(image, "data"),
    };
    return new TestProcess(
      ...supervisedNode(args, { cwd: image, env: { ...imageVariables, ...JSON.parse(onLoopback), ...place } }),
    );
  };
  const health = () => run(compose.server.healthcheck.test.slice(1), compose.server.environment);
  expect(JSON.parse(instruction(/^HEALTHCHECK .* CMD (.*)/m))).toEqual(compose.server.healthcheck.test.slice(1));

  expect(await health().exited).toBe(1);
  const server = run(JSON.parse(instruction(/^CMD (.*)/m)), compose.server.environment);
  await server.waitForOutput(/setup#secret=/);
  const healthy = health();
  expect([await healthy.exited, healthy.stdout]).toEqual([0, '{"status":"ok"}\n']);
  expect(await (await fetch(`http://127.0.0.1:${port}/`)).text()).toContain("<base href");

  run(compose.example.command, compose.example.environment);
  const api = new Api(`http://127.0.0.1:${port}`).as(dotEnv.LOGTILLER_ADMIN_TOKEN);
  const names = async () => (await api.get("/services")).services.map(({ name }) => name);
  await expect.poll(names).toEqual(["server", "shop", "warehouse"]);
  expect(await server.kill("SIGTERM")).toBe(0);
});
