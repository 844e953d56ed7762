import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CONNECT_SNIPPETS } from "@logtiller/shared/connect-snippets";
import { expect } from "@playwright/test";
import { ROOT, TestProcess, temporaryFolder } from "../../../tests/support/process.ts";
import { waitFor } from "../../../tests/support/wait.ts";
import { log4netVersion, run, test } from "./support/dotnet.ts";

const CONFIGURATION = `<log4net>
  <appender name="out" type="log4net.Appender.ConsoleAppender"><layout type="log4net.Layout.SimpleLayout" /></appender>
  <root><level value="INFO" /><appender-ref ref="out" /></root>
</log4net>`;

const snippetOf = (wanted: string) => CONNECT_SNIPPETS.find(({ id }) => id === wanted);

/** A project's folder. Our packages go to a cache of its own, or an earlier run's would be taken for them. */
async function newProject() {
  const cwd = join(temporaryFolder(), "App");
  mkdirSync(cwd);
  const cache = (await run("dotnet", ["nuget", "locals", "global-packages", "--list"])).stdout;
  const env = {
    NUGET_PACKAGES: join(cwd, "../cache"),
    NUGET_FALLBACK_PACKAGES: cache.replace("global-packages:", "").trim(),
    ArtifactsPath: join(cwd, "../artifacts"),
    NuGetAudit: "false",
    UseSharedCompilation: "false",
    MSBUILDDISABLENODEREUSE: "1",
  };
  return { cwd, env };
}

test("the Connect page's steps download the agent into a project from the template, and start it", async ({
  page,
  server,
  service,
}) => {
  await page.goto("/connect?library=ilogger");
  const shown = page.locator("pre", { hasText: "/agent/dotnet/" });
  const steps = (await shown.innerText()).replace("YOUR_TOKEN", server.agentToken);
  const { code, run: start } = snippetOf("ilogger");
  const values = { url: server.url, token: server.agentToken, service, environment: "prod" };

  const { cwd, env } = await newProject();
  await run("sh", ["-ec", `dotnet new web --no-restore --no-update-check\n${steps}`], { cwd, env });
  writeFileSync(join(cwd, "Program.cs"), code(values));
  const command = `exec env ${start(values)} --no-launch-profile --urls http://127.0.0.1:0`;
  const app = new TestProcess("sh", ["-c", command], { cwd, env });
  try {
    await app.waitForOutput(/Application started/);
    const search = () => server.api.get(`/services/prod/${service}/events?q=connected`);
    expect(await waitFor("the event", async () => (await search()).events[0])).toMatchObject({ logger: "App" });
  } finally {
    await app.kill("SIGTERM");
  }
});

test("packed from a checkout, the agent starts in a strong-named program, which exits even if the server hangs", async ({
  server,
  service,
}) => {
  const { cwd, env } = await newProject();
  const snippet = snippetOf("log4net");
  const values = { url: server.url, token: server.agentToken, service, environment: "prod" };
  const steps = snippet.install(values).replace("path/to/logtiller", `'${ROOT}'`);
  const code = snippet.code(values).replace("LogtillerAgent.Start(", "var agent = $&");
  writeFileSync(
    join(cwd, "Program.cs"),
    `${code}if (args is ["wait"]) Console.WriteLine($"ready: {await agent.Ready}");`,
  );
  writeFileSync(join(cwd, "log4net.config"), CONFIGURATION);
  writeFileSync(
    join(cwd, "App.csproj"),
    `<Project Sdk="Microsoft.NET.Sdk">
      <PropertyGroup>
        <OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework><ImplicitUsings>enable</ImplicitUsings>
        <SignAssembly>true</SignAssembly><WarningsAsErrors>CS8002</WarningsAsErrors>
        <AssemblyOriginatorKeyFile>${join(ROOT, "packages/dotnet/Logtiller.snk")}</AssemblyOriginatorKeyFile>
      </PropertyGroup>
      <ItemGroup><PackageReference Include="log4net" Version="${log4netVersion()}" /></ItemGroup>
    </Project>`,
  );

  await run("sh", ["-ec", `${steps}\ndotnet build --output ../out`], { cwd, env });
  const { stdout } = await run("dotnet", ["../out/App.dll", "wait"], { cwd });

  expect(stdout).toMatch(/^INFO - connected\r?\nready: True/);
  const { instances } = await server.api.get(`/services/prod/${service}`);
  expect(instances).toMatchObject([{ runtime: expect.stringMatching(/^\.NET \d/) }]);

  server.process.freeze();
  try {
    expect((await run("dotnet", ["../out/App.dll"], { cwd })).stdout).toContain("connected");
  } finally {
    server.process.thaw();
  }
});
