import { afterAll, test } from "vitest";
import { runOverrideModel } from "../support/override-model.ts";
import { stopAll } from "../support/process.ts";

afterAll(stopAll);

test("through changes and faults, applications write what the API says", () => runOverrideModel(1, 1), 120_000);
