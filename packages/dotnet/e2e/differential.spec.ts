import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { configureFile, getLogger, onFault, shutdown, withContext, withNestedContext } from "logtiller";
import { temporaryFolder } from "../../../tests/support/process.ts";
import { outputOf, run } from "./support/dotnet.ts";
import { FILES, HEADER, type RandomCase, randomCases } from "./support/random-cases.ts";

const SEED = Number(process.env.DIFFERENTIAL_SEED ?? 1);
const CASES = Number(process.env.DIFFERENTIAL_CASES ?? 200);

function log({ logger, level, message, values, exception, properties, ndc, time }: RandomCase["events"][number]) {
  const target = getLogger(logger);
  const error = exception && Object.assign(new Error("declined"), { stack: exception });
  const write = () =>
    values ? target[`${level.toLowerCase()}Format`](message, ...values) : target.log(level, message, error);
  const { now } = Date;
  Date.now = () => time;
  try {
    withContext(
      properties,
      ndc.reduceRight((inner, name) => () => withNestedContext(name, inner), write),
    );
  } finally {
    Date.now = now;
  }
}

/** What each file gained when it was opened, after each event, and when it was closed. */
async function playHere(configuration: string, { events }: RandomCase): Promise<string[][]> {
  const folder = temporaryFolder();
  process.env.OUT = folder;
  const seen = FILES.map(() => 0);
  const look = () =>
    FILES.map((name, index) => {
      const text = existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : "";
      const gained = text.slice(seen[index]);
      seen[index] = text.length;
      return gained;
    });

  configureFile(configuration);
  const steps = [look()];
  for (const event of events) {
    log(event);
    steps.push(look());
  }
  await shutdown();
  return [...steps, look()];
}

/** log4net leaves a header in its stream's buffer until it next writes, so when a header arrives is not compared. */
function comparable(steps: string[][]): string[][] {
  const wholeFiles = FILES.map((_, file) => steps.map((gained) => gained[file]).join(""));
  return [...steps.map((gained) => gained.map((text) => text.replace(HEADER, ""))), wholeFiles];
}

test("random configurations and events give the same deliveries and text in log4net and in Logtiller", async () => {
  const folder = temporaryFolder();
  const cases = randomCases(SEED, CASES).map((random, index) => ({
    ...random,
    configuration: join(folder, `${index}.config`),
    files: FILES,
  }));
  for (const { configuration, xml } of cases) writeFileSync(configuration, xml);
  writeFileSync(join(folder, "cases.json"), JSON.stringify(cases));
  await run("dotnet", [join(outputOf("Differential"), "Differential.dll"), "cases.json", "real.json"], { cwd: folder });
  const real: string[][][] = JSON.parse(readFileSync(join(folder, "real.json"), "utf8")).map(comparable);

  // Appenders that no logger refers to are common here, and each is worth a warning.
  onFault(() => {});
  const differences = [];
  for (const [index, played] of cases.entries()) {
    const ours = comparable(await playHere(played.configuration, played));
    const step = ours.findIndex((gained, at) => JSON.stringify(gained) !== JSON.stringify(real[index][at]));
    if (step < 0) continue;
    differences.push({
      index,
      step,
      event: played.events[step - 1],
      log4net: real[index][step],
      ours: ours[step],
      xml: played.xml,
    });
  }

  expect(differences.slice(0, 3), `${differences.length} cases of seed ${SEED} differ`).toEqual([]);
  const deliveries = real.flatMap((steps) => steps.slice(1, -2).flat()).filter(Boolean);
  expect(deliveries.length).toBeGreaterThan(CASES * 5);
});
