import { startProvider } from "../tests/support/oidc.ts";
import { startServer } from "../tests/support/server.ts";
import { connectAgent } from "../tests/support/sockets.ts";
import { expect, test, testAlone } from "./support/fixtures.ts";

const submit = (page, name) => page.getByRole("dialog").getByRole("button", { name, exact: true }).click();

async function choose(page, menu, item) {
  await page.getByRole("button", { name: menu }).click();
  await page.getByRole("menuitem", { name: item }).click();
}

async function chooseRole(page, role) {
  await page.getByRole("combobox", { name: "Role" }).click();
  await page.getByRole("option", { name: role }).click();
}

test("a new user signs in and changes their password; their open page follows a demotion and a disabling", async ({
  page,
  browser,
  server,
  service: name,
}) => {
  await page.goto("/settings");
  await page.getByRole("button", { name: "Add user" }).click();
  await page.getByLabel("Username").fill(name);
  await page.getByLabel("Password").fill("given by the admin");
  await chooseRole(page, "Admin");
  await page.getByLabel("Environment").fill("qa");
  await submit(page, "Add user");
  await expect(page.getByRole("row", { name })).toContainText("admin qa / all services");

  const theirs = await browser.newPage();
  await theirs.goto(`${server.url}/settings/users`);
  await theirs.getByLabel("Username").fill(name);
  await theirs.getByLabel("Password").fill("given by the admin");
  await theirs.getByRole("button", { name: "Sign in" }).click();
  await choose(theirs, "Account", "Change password");
  await theirs.getByLabel("Current password").fill("given by the admin");
  await theirs.getByLabel("New password").fill("known to nobody else");
  await submit(theirs, "Change password");
  await expect(theirs.getByRole("dialog")).toBeHidden();

  await choose(page, `Manage ${name}`, "Change roles");
  await chooseRole(page, "Viewer");
  await submit(page, "Save roles");
  await expect(theirs.getByText("Settings are for admins")).toBeVisible();

  await choose(page, `Manage ${name}`, "Disable");
  await submit(page, "Disable");
  await expect(theirs.getByRole("heading", { name: "Sign in" })).toBeVisible();
  await theirs.close();

  await choose(page, "Manage admin", "Delete");
  await submit(page, "Delete");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("last admin");
});

test("a token made in the console connects its agent until revoked, and a policy set there binds", async ({
  page,
  server,
  service: environment,
}) => {
  await page.goto("/settings/tokens");
  await page.getByRole("button", { name: "Create token" }).click();
  await page.getByRole("radio", { name: "Agent token" }).click();
  await page.getByLabel("Name").fill(environment);
  await page.getByLabel("Environment").fill(environment);
  await page.getByRole("dialog").getByRole("button", { name: "Create token" }).click();
  const token = await page.getByRole("figure", { name: "the token" }).innerText();
  await submit(page, "Done");
  const { socket } = await connectAgent(server, { token, environment });

  await page.getByRole("button", { name: `Revoke ${environment}` }).click();
  await submit(page, "Revoke");
  await expect.poll(() => socket.connected).toBe(false);

  await page.getByRole("link", { name: "Environments" }).click();
  await page.getByRole("button", { name: `Edit the policy of ${environment}` }).click();
  await page.getByRole("switch", { name: "Require a reason" }).click();
  await page.getByLabel("Longest duration").fill("soon");
  await submit(page, "Save policy");
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("Write a duration");
  await page.getByLabel("Longest duration").fill("1h30m");
  await submit(page, "Save policy");
  await expect(page.getByRole("row", { name: environment })).toContainText("At most 1h 30m");

  const set = async (terms) => {
    const override = { logger: null, level: "DEBUG", ...terms };
    return (await server.api.request("POST", `/services/${environment}/shop/overrides`, override)).body;
  };
  expect((await set({})).detail).toMatch(/^reason/);
  expect((await set({ reason: "a trial", ttl: "2h" })).detail).toMatch(/^ttl/);
});

testAlone("single sign-on under a base path explains a refusal, and returns to the pasted link", async ({ page }) => {
  const provider = await startProvider();
  const server = await startServer({ args: ["--base-path", "/ops/logs"], env: provider.env });
  const link = `${server.url}/audit?action=session`;
  const signInAs = async (account) => {
    await page.getByRole("link", { name: "Continue with single sign-on" }).click();
    await page.getByLabel("Account").fill(account);
    await page.getByRole("button", { name: "Log in" }).click();
  };
  try {
    provider.register(server.url);
    provider.accounts.set("guest", { groups: ["chess"] }).set("oncall", { groups: ["sre"] });
    await server.createAdmin();
    await page.goto(link);
    await signInAs("guest");
    await expect(page.getByRole("alert")).toContainText("none of your groups has a role");

    await page.context().clearCookies();
    await signInAs("oncall");
    await expect(page.getByRole("row", { name: "oncall" })).toContainText("Signed in by single sign-on");
    await expect(page).toHaveURL(link);
  } finally {
    provider.stop();
    await server.stop();
  }
});
