import { chromium, type Page } from "@playwright/test";
import { obtainChromium, QUIET_FLAGS } from "../../tests/support/chromium.ts";
import type { Scope } from "./processes.ts";
import type { BenchServer } from "./server.ts";

/** A blank tab whose requests are the admin's. */
export async function openTab(scope: Scope, server: BenchServer): Promise<Page> {
  const browser = await chromium.launch({ executablePath: obtainChromium(), args: QUIET_FLAGS });
  scope.defer(() => browser.close());
  const extraHTTPHeaders = { authorization: `Bearer ${server.adminToken}` };
  return browser.newPage({ viewport: { width: 1440, height: 900 }, extraHTTPHeaders });
}
