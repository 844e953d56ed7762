import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { HttpProblem } from "../../errors/problem.ts";
import { endpoint, route } from "../../http/route.ts";
import { packagePath, VERSION } from "../../installation.ts";
import type { Feature } from "../feature.ts";

const DOTNET_FOLDER = packagePath("apps/server/dist/nuget");

const dotnetFiles = () => readdir(DOTNET_FOLDER).catch((): string[] => []);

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
  route({
    ...endpoint("GET /agent-packages"),
    summary: "The version of the NuGet packages that this server offers",
    tag: "Operations",
    access: "any-token",
    async handle() {
      const versions = (await dotnetFiles()).map((file) => /^Logtiller\.Core\.(.+)\.nupkg$/.exec(file)?.[1]);
      return { dotnetVersion: versions.find(Boolean) ?? null };
    },
  }),
  route({
    method: "get",
    path: "/agent/dotnet/:file",
    summary: "Download a NuGet package of the .NET agent, such as Logtiller.Core.0.2.0.nupkg",
    tag: "Operations",
    access: "any-token",
    produces: ["application/zip"],
    async handle({ params: { file }, response }) {
      const files = await dotnetFiles();
      if (files.length === 0) {
        throw new HttpProblem(
          404,
          "This server was built without the .NET SDK. The Connect page says how to pack the agent.",
        );
      }
      if (!files.includes(file)) throw new HttpProblem(404, `There is no such package. There are ${files.join(", ")}.`);
      const content = await readFile(join(DOTNET_FOLDER, file));
      response.attachment(file).type("application/zip").send(content);
    },
  }),
];
