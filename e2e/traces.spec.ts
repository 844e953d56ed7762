import { expectAccessible } from "./support/accessibility.ts";
import { choose } from "./support/console.ts";
import { expect, test } from "./support/fixtures.ts";
import { shop } from "./support/shop.ts";
import { button, expand } from "./support/viewer.ts";

test("a request is followed through an environment, and its trace opens in the tracing UI", async ({
  page,
  server,
  launch,
}) => {
  const environment = "traced";
  const [app] = await Promise.all(["front", "back"].map((service) => launch(shop(), { environment, service })));
  const dialog = page.getByRole("dialog");

  await page.goto("/overrides");
  await button(page, "Follow a request").click();
  await dialog.getByRole("radio", { name: "Property" }).click();
  await dialog.getByLabel("Name").fill("customer");
  await dialog.getByLabel("Value").fill("ada");
  await choose(dialog, "Environment", environment);
  await expectAccessible(page);
  await button(dialog, "Turn on DEBUG").click();
  await expect(page.getByText("is set on all of traced, and active in 2 services")).toBeVisible();
  await app.run(`import("logtiller").then(({ getLogger, withContext }) =>
    withContext({ customer: "ada", trace_id: "4bf92f35" }, () => getLogger("followed").debug("only for ada")))`);
  await button(page, "End everywhere").click();
  await expect(page.getByText("Ended in all of traced").first()).toBeVisible();
  expect((await server.api.get(`/overrides?environment=${environment}`)).overrides).toEqual([]);

  await page.goto("/settings/environments");
  await button(page, "Edit the policy of traced").click();
  await dialog.getByLabel("Tracing UI").fill("javascript:alert('{trace_id}')");
  await button(dialog, "Save policy").click();
  await expect(dialog).toContainText("http or https");
  await dialog.getByLabel("Tracing UI").fill("https://jaeger.test/trace/{trace_id}");
  await button(dialog, "Save policy").click();
  await expect(page.getByRole("row").filter({ hasText: environment })).toContainText("jaeger.test");
  await page.goto(`/environments/${environment}/search?q=ada`);
  const link = (await expand(page, "only for ada")).getByRole("link", { name: "Open trace" });
  await expect(link).toHaveAttribute("href", "https://jaeger.test/trace/4bf92f35");
});

test("the token page has the lines that connect a coding agent", async ({ page, server }) => {
  await page.goto("/settings/tokens");
  await button(page, "Connect a coding agent").click();
  const dialog = page.getByRole("dialog");
  await expect(dialog).toContainText(`logtiller "${server.url}/mcp"`);
  await dialog.getByRole("radio", { name: "Cursor" }).click();
  expect(JSON.parse(await dialog.locator("pre").innerText()).mcpServers.logtiller.url).toBe(`${server.url}/mcp`);
  await expectAccessible(page);
});
