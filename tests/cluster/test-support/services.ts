import { chownSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { freePort } from "../../support/ports.ts";
import { queryPostgres } from "../../support/postgres.ts";
import { TestProcess, temporaryFolder } from "../../support/process.ts";
import { waitFor } from "../../support/wait.ts";

const DEBIAN_POSTGRES = "/usr/lib/postgresql";
/** PostgreSQL refuses to run as root, so root runs it as "nobody". */
const UNPRIVILEGED = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined;

export function findProgram(name: string): string {
  const versions = existsSync(DEBIAN_POSTGRES)
    ? readdirSync(DEBIAN_POSTGRES).sort((a, b) => Number(b) - Number(a))
    : [];
  const folders = [
    ...versions.map((version) => join(DEBIAN_POSTGRES, version, "bin")),
    ...(process.env.PATH ?? "").split(delimiter),
    "/usr/sbin",
  ];
  const found = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
  if (!found)
    throw new Error(
      `These tests need ${name}. On Debian: apt-get install postgresql redis-server nginx-light pgbouncer tinyproxy-bin prometheus`,
    );
  return found;
}

export async function runToEnd(program: string, args: string[], options = {}): Promise<void> {
  const run = new TestProcess(findProgram(program), args, options);
  if ((await run.exited) !== 0) throw new Error(`${program} failed:\n${run.output}`);
}

/** A real service on loopback, which can be crashed and started again on the same port. */
export interface Service {
  readonly url: string;
  readonly process: TestProcess;
  crash(): Promise<unknown>;
  start(): Promise<void>;
}

export async function startPostgres(): Promise<Service> {
  const [folder, port] = [temporaryFolder(), await freePort()];
  if (UNPRIVILEGED) chownSync(folder, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
  const options = { ...UNPRIVILEGED, cwd: folder };
  await runToEnd("initdb", ["-D", folder, "-U", "logtiller", "-A", "trust", "-E", "UTF8", "--locale=C", "-N"], options);

  let running: TestProcess;
  const service = {
    url: `postgres://logtiller@127.0.0.1:${port}/postgres`,
    get process() {
      return running;
    },
    // An immediate shutdown: it recovers from its write-ahead log, as after a crash.
    crash: () => running.kill("SIGQUIT"),
    async start() {
      // Only the process ever crashes here, never the machine, so nothing needs to reach the disk.
      const args = ["-D", folder, "-h", "127.0.0.1", "-p", String(port), "-k", "", "-c", "fsync=off"];
      running = new TestProcess(findProgram("postgres"), args, options);
      await running.waitForOutput(/ready to accept connections/);
      await waitFor("PostgreSQL", () => queryPostgres(service.url, "SELECT 1"));
    },
  };
  await service.start();
  return service;
}

export async function startRedis(extraArgs: string[] = []): Promise<Service> {
  const [folder, port] = [temporaryFolder(), await freePort()];
  let running: TestProcess;
  const service = {
    url: `redis://127.0.0.1:${port}`,
    get process() {
      return running;
    },
    crash: () => running.kill("SIGKILL"),
    async start() {
      const args = ["--bind", "127.0.0.1", "--port", String(port), "--save", "", ...extraArgs];
      running = new TestProcess(findProgram("redis-server"), args, { cwd: folder });
      await running.waitForOutput(/Ready to accept connections/);
    },
  };
  await service.start();
  return service;
}

/** Runs nginx with these directives in its `http` block. */
export function startNginx(directives: string): TestProcess {
  const folder = temporaryFolder();
  const temporary = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`);
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; error_log stderr; events {}
     http { access_log off; ${temporary.join(" ")}\n${directives} }`,
  );
  return new TestProcess(findProgram("nginx"), ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]);
}

/** A PgBouncer with its default settings but for the mode. Returns the URL that leads through it. */
export async function startPgBouncer(databaseUrl: string, mode: string): Promise<string> {
  const [folder, port, url] = [temporaryFolder(), await freePort(), new URL(databaseUrl)];
  if (UNPRIVILEGED) chownSync(folder, UNPRIVILEGED.uid, UNPRIVILEGED.gid);
  writeFileSync(join(folder, "users"), `"${url.username}" ""\n`);
  const listening = ["listen_addr = 127.0.0.1", `listen_port = ${port}`, "unix_socket_dir ="];
  const settings = [...listening, `pool_mode = ${mode}`, "auth_type = trust", "auth_file = users"];
  const lines = ["[databases]", `* = host=127.0.0.1 port=${url.port}`, "[pgbouncer]", ...settings, ""];
  writeFileSync(join(folder, "pgbouncer.ini"), lines.join("\n"));
  const bouncer = new TestProcess(findProgram("pgbouncer"), ["pgbouncer.ini"], { ...UNPRIVILEGED, cwd: folder });
  await bouncer.waitForOutput(/process up/);
  url.port = String(port);
  return url.href;
}

/** An outbound proxy that asks for a password, and prints each request. */
export async function startTinyproxy(user: string, password: string) {
  const [file, port] = [join(temporaryFolder(), "tinyproxy.conf"), await freePort()];
  writeFileSync(file, `Listen 127.0.0.1\nPort ${port}\nBasicAuth ${user} ${password}\nLogLevel Info\n`);
  const process = new TestProcess(findProgram("tinyproxy"), ["-d", "-c", file]);
  await process.waitForOutput(/Accepting connections/);
  return { port, process };
}

/** A self-signed certificate for 127.0.0.1. */
export async function makeCertificate() {
  const folder = temporaryFolder();
  const [file, keyFile] = [join(folder, "certificate.pem"), join(folder, "key.pem")];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 1 -subj /CN=test".split(" ");
  await runToEnd("openssl", [...request, "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", keyFile, "-out", file]);
  return { file, keyFile, cert: readFileSync(file), key: readFileSync(keyFile) };
}
