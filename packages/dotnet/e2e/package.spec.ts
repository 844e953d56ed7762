import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CONNECT_SNIPPETS } from "@logtiller/shared/connect-snippets";
import { expect } from "@playwright/test";
import { ROOT, temporaryFolder } from "../../../tests/support/process.ts";
import { log4netVersion, run, test } from "./support/dotnet.ts";

const CONFIGURATION = `<log4net>
  <appender name="out" type="log4net.Appender.ConsoleAppender"><layout type="log4net.Layout.SimpleLayout" /></appender>
  <root><level value="INFO" /><appender-ref ref="out" /></root>
</log4net>`;

test("the Connect page's steps pack, install and start the agent, and the program exits even if the server hangs", async ({
  server,
  service,
}) => {
  const folder = join(temporaryFolder(), "App");
  mkdirSync(folder);
  const snippet = CONNECT_SNIPPETS.find(({ language }) => language === "csharp");
  const values = { url: server.url, token: server.agentToken, service, environment: "prod" };
  const steps = String(snippet?.install(values)).replace("path/to/logtiller", `'${ROOT}'`);
  const code = String(snippet?.code(values)).replace("LogtillerAgent.Start(", "var agent = $&");
  writeFileSync(
    join(folder, "Program.cs"),
    `${code}if (args is ["wait"]) Console.WriteLine($"ready: {await agent.Ready}");`,
  );
  writeFileSync(join(folder, "log4net.config"), CONFIGURATION);
  writeFileSync(
    join(folder, "App.csproj"),
    `<Project Sdk="Microsoft.NET.Sdk">
      <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings></PropertyGroup>
      <ItemGroup><PackageReference Include="log4net" Version="${log4netVersion()}" /></ItemGroup>
    </Project>`,
  );

  // The packed library goes to a cache of this test's own, or an earlier run's would be taken for it.
  const cache = (await run("dotnet", ["nuget", "locals", "global-packages", "--list"])).stdout;
  const env = {
    NUGET_PACKAGES: join(folder, "../cache"),
    NUGET_FALLBACK_PACKAGES: cache.replace("global-packages:", "").trim(),
    ArtifactsPath: join(folder, "../artifacts"),
    NuGetAudit: "false",
    UseSharedCompilation: "false",
    MSBUILDDISABLENODEREUSE: "1",
  };
  await run("sh", ["-ec", `${steps}\ndotnet build --output ../out`], { cwd: folder, env });
  const { stdout } = await run("dotnet", ["../out/App.dll", "wait"], { cwd: folder });

  expect(stdout).toMatch(/^INFO - connected\r?\nready: True/);
  const { instances } = await server.api.get(`/services/prod/${service}`);
  expect(instances).toMatchObject([{ runtime: expect.stringMatching(/^\.NET \d/) }]);

  server.process.freeze();
  try {
    expect((await run("dotnet", ["../out/App.dll"], { cwd: folder })).stdout).toContain("connected");
  } finally {
    server.process.thaw();
  }
});
