import { expect } from "@playwright/test";
import { details, events, expectLevel, openLevelMenu, pickLevel, row } from "../../../e2e/support/console.ts";
import { test } from "./support/dotnet.ts";

test("DEBUG turned on in the console shows there, and in the file that log4net itself writes", async ({
  page,
  billing,
}) => {
  await page.goto(billing.path);
  await expectLevel(page, "Billing.Tax", "INFO, inherited");
  await expect(events(page).filter({ hasText: "issued" }).first()).toBeVisible();
  expect(billing.log).not.toContain("DEBUG");

  await pickLevel(await openLevelMenu(page, "Billing.Tax"), "DEBUG");
  await expectLevel(page, "Billing.Tax", "DEBUG, overridden");
  await expectLevel(page, "Billing.Invoices", "INFO, inherited");
  await expect(details(page).getByRole("listitem").filter({ hasText: "applied" })).toHaveCount(1);
  await expect(events(page).filter({ hasText: "Looking up the VAT rate for XK" }).last()).toBeVisible();
  await expect(row(page, "Billing.Tax")).toContainText(/\d\/s/);
  expect(billing.log).toMatch(/DEBUG Billing\.Tax \[r-\d+\] - Looking up the VAT rate for XK\r?\n/);
});
