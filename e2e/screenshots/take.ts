// `npm run screenshots`: the pictures in docs/images, taken of the example shop.
import { join } from "node:path";
import { ROOT } from "../../tests/support/process.ts";
import { startServer } from "../../tests/support/server.ts";
import { details, events, openLevelMenu, pickLevel, row } from "../support/console.ts";
import { addSession, expect, testAlone as test } from "../support/fixtures.ts";

/** Long enough for the histogram to have a before and an after. */
const TRAFFIC_MS = 20_000;

test("the example shop", async ({ page, context }) => {
  const server = await startServer({ args: ["--example"] });
  const save = (name: string) => page.screenshot({ path: join(ROOT, "docs/images", `${name}.png`) });
  try {
    await addSession(context, server, await server.createAdmin());
    await page.goto(`${server.url}/services/prod/shop?logger=shop.payments`);
    await expect(page.getByRole("link", { name: "shop, 3 instances" })).toBeVisible();
    await page.waitForTimeout(TRAFFIC_MS);

    const menu = await openLevelMenu(page, "shop.payments");
    await menu.getByLabel("Reason").fill("Some charges fail");
    await expect(menu.getByText(/DEBUG here adds about/)).toBeVisible();
    await menu.screenshot({ path: join(ROOT, "docs/images/level-menu.png") });
    await pickLevel(menu, "DEBUG");
    await expect(details(page).getByRole("listitem").filter({ hasText: "applied" })).toHaveCount(3);
    await row(page, "shop.payments").click();
    await page.mouse.move(0, 0);
    await page.waitForTimeout(TRAFFIC_MS);

    for (const colorScheme of ["light", "dark"] as const) {
      await page.emulateMedia({ colorScheme });
      await expect(events(page).filter({ hasText: "JPY takes" }).last()).toBeInViewport();
      await save(`console-${colorScheme}`);
    }

    await page.emulateMedia({ colorScheme: "light" });
    await page.goto(`${server.url}/services/prod/warehouse?logger=warehouse.picking&dialog=route`);
    await expect(page.getByRole("list", { name: "Route" })).toBeVisible();
    await page.getByRole("dialog").screenshot({ path: join(ROOT, "docs/images/route.png") });
  } finally {
    await server.kill("SIGTERM");
    await server.stop();
  }
});
