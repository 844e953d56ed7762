import type { TestServer } from "../../support/server.ts";
import { connectConsole } from "../../support/sockets.ts";

/** The three places in which a server says that it is unwell, as a stored token sees them. */
export async function watch(server: TestServer) {
  const { token } = await server.api.post("/tokens", { kind: "api", name: "monitor", grants: [{ role: "viewer" }] });
  let problems = [];
  const socket = await connectConsole(server, { token });
  socket.on("problems", (latest) => {
    problems = latest;
  });
  const scrape = () => fetch(`${server.url}/metrics`, { headers: { authorization: `Bearer ${token}` } });
  return {
    scrape,
    banner: () => problems.map(({ message }) => message).join("\n"),
    async metric(name: string) {
      return Number(new RegExp(`^logtiller_${name} (\\S+)$`, "m").exec(await (await scrape()).text())?.[1]);
    },
    logged: (pattern: RegExp) => server.process.waitForOutput(pattern),
  };
}
