import type { Page } from "@playwright/test";
import { startApplication } from "../application.ts";
import { openTab } from "../browser.ts";
import { summarise } from "../compare.ts";
import { withScope } from "../processes.ts";
import type { Contender, Row } from "../row.ts";
import { startServer } from "../server.ts";
import { loggerNameOf } from "../workload.ts";

const WARM_UP_RUNS = 2;
/** Lets the page finish what the step before began, as a person's pause would. */
const REST_MS = 300;

// These run in the page, whose types this project does not load.
const PAGE_HELPERS = `
  /** The time of the first frame drawn with an element that matches. */
  window.drawn = (selector) => new Promise((resolve) => {
    const check = () => {
      if (!document.querySelector(selector)) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
    };
    const observer = new MutationObserver(check);
    observer.observe(document, { subtree: true, childList: true, attributes: true });
  });
  window.opened = drawn("[role=treeitem]");
  for (const input of ["pointerup", "beforeinput"]) addEventListener(input, (event) => { window.acted = event.timeStamp; }, true);
`;

const rowOf = (name: string, state = "") => `[role=treeitem][aria-label^="${name}, ${state}"]`;

/** From the last input of `action` to the frame that shows its `result`, by the page's own clock. */
async function timeOf(page: Page, action: () => Promise<unknown>, result: string): Promise<number> {
  await page.waitForTimeout(REST_MS);
  await page.evaluate(`void (window.shown = drawn(${JSON.stringify(result)}))`);
  await action();
  return page.evaluate<number>("shown.then((time) => time - acted)");
}

async function useTree(page: Page, url: string, logger: string, level: string) {
  await page.goto(url);
  const open = await page.evaluate<number>("opened");

  const toggle = () => page.locator(`${rowOf("(root)")} [data-toggle]`).click();
  await toggle();
  const unfold = await timeOf(page, toggle, `${rowOf("(root)")}[aria-expanded=true]`);

  await page.getByRole("searchbox").focus();
  const filter = await timeOf(page, () => page.keyboard.insertText(logger.slice(0, 1)), "[role=tree] mark");
  await page.keyboard.insertText(logger.slice(1));

  await page.locator(`${rowOf(logger)} [data-level]`).click();
  const pick = () => page.getByRole("button", { name: level, exact: true }).click();
  await page.waitForTimeout(REST_MS);
  const change = await timeOf(page, pick, rowOf(logger, `${level}, overridden`));
  return { open, filter, unfold, "set a level": change };
}

/** The filter is one letter that every logger has, which is the most work. */
function browsing(name: string, loggers: number): Contender {
  return {
    name,
    measure: ({ quick }) =>
      withScope(async (scope) => {
        const server = await startServer(scope);
        await startApplication(scope, server, { loggers });
        const page = await openTab(scope, server);
        await page.addInitScript(PAGE_HELPERS);

        const runs: Record<string, number>[] = [];
        for (let run = 0; run < WARM_UP_RUNS + (quick ? 1 : 5); run++) {
          const level = run % 2 === 0 ? "DEBUG" : "WARN";
          runs.push(await useTree(page, server.connection.url + server.service, loggerNameOf(99), level));
        }
        const median = (measure: string) =>
          summarise(runs.slice(WARM_UP_RUNS).flatMap((run) => run[measure] ?? [])).median;
        return Object.fromEntries(MEASURES.map((measure) => [measure, median(measure)]));
      }),
  };
}

const MEASURES = ["open", "filter", "unfold", "set a level"];

export const consoleTree: Row = {
  id: "console-tree",
  work: "A tree of 10,000 loggers in the browser",
  units: Object.fromEntries(MEASURES.map((measure) => [measure, "ms"])),
  rounds: { full: 3, quick: 0 },
  contenders: [browsing("100 loggers", 100), browsing("10,000 loggers", 10_000)],
  targets: MEASURES.map((measure) => ({ subject: "10,000 loggers", measure, beside: ["100 loggers"], costAtMost: 2 })),
};
