import { afterEach, test } from "vitest";
import { runOverrideModel } from "../support/override-model.ts";
import { stopAll } from "../support/process.ts";

afterEach(stopAll);

const seeds = process.env.MODEL_SEEDS?.split(",").map(Number) ?? [2, 3];

test.each(seeds)(
  "through changes and faults, applications write what the API says: seed %i",
  (seed) => runOverrideModel(seed, 6),
  400_000,
);
