import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, readdirSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { removeFolder, TestProcess, temporaryFolder } from "../../testing/process.ts";

const DEBIAN_VERSIONS = "/usr/lib/postgresql";

/** Debian keeps the server's programs off the path. */
function program(name: string): string {
  const versions = existsSync(DEBIAN_VERSIONS) ? readdirSync(DEBIAN_VERSIONS) : [];
  const candidates = versions.sort((a, b) => Number(b) - Number(a)).map((v) => join(DEBIAN_VERSIONS, v, "bin", name));
  return candidates.find((path) => existsSync(path)) ?? name;
}

/** PostgreSQL refuses to run as root. */
function account() {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

/** PostgreSQL cannot listen on port 0. */
async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** A new, empty PostgreSQL server on loopback. */
export async function startPostgres(): Promise<{ url: string; stop(): Promise<void> }> {
  const folder = temporaryFolder();
  const owner = account();
  if (owner) chownSync(folder, owner.uid, owner.gid);
  const options = { cwd: folder, ...owner, env: { LC_ALL: "C" } };

  const init = new TestProcess(
    program("initdb"),
    ["-D", "data", "-U", "test", "-A", "trust", "-E", "UTF8", "--no-sync"],
    options,
  );
  if ((await init.exited) !== 0) throw new Error(`initdb failed. Is PostgreSQL installed?\n${init.output}`);

  const port = await freePort();
  const server = new TestProcess(
    program("postgres"),
    ["-D", "data", "-h", "127.0.0.1", "-p", `${port}`, "-k", "", "-F"],
    options,
  );
  await server.waitForOutput(/ready to accept connections/);
  return {
    url: `postgresql://test@127.0.0.1:${port}/postgres`,
    async stop() {
      await server.kill("SIGINT");
      removeFolder(folder);
    },
  };
}
