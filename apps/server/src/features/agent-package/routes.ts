import { readFile } from "node:fs/promises";
import { HttpProblem } from "../../errors/problem.ts";
import { route } from "../../http/route.ts";
import { packagePath, VERSION } from "../../installation.ts";
import type { Feature } from "../feature.ts";

export const agentPackageRoutes: Feature = () => [
  route({
    method: "get",
    path: "/agent/logtiller.tgz",
    summary: "Download the npm package logtiller, in this server's version",
    tag: "Operations",
    access: "any-token",
    produces: ["application/gzip"],
    async handle({ response }) {
      const tarball = await readFile(packagePath("apps/server/dist/logtiller.tgz")).catch(() => {
        throw new HttpProblem(404, 'The agent\'s package has not been built. Run "npm run build".');
      });
      response.attachment(`logtiller-${VERSION}.tgz`).type("application/gzip").send(tarball);
    },
  }),
];
