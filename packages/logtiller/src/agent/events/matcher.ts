import type { Level } from "@logtiller/shared/levels";
import type { Query } from "@logtiller/shared/query/ast";
import { usesRegex } from "@logtiller/shared/query/match";
import { compileMatcher, type Matcher, type SteppedContext } from "@logtiller/shared/query/stepwise";
import { loadRegexEngine } from "../load-regex-engine.ts";
import { Slice } from "./slices.ts";

let engine: Promise<SteppedContext["compileRegex"]> | undefined;

/** Loading the engine and first running it each take a slice's time, or more. */
async function loadEngine(slice: Slice) {
  const { compileSteppedRegex } = await loadRegexEngine();
  // A pause that begins in an I/O callback ends in the same turn of the event loop.
  await slice.pause();
  await slice.pause();
  compileSteppedRegex("warm", true);
  return compileSteppedRegex;
}

/** Compiles in slices. Loads the linear-time engine the first time that a query has a regular expression. */
export async function createMatcher(query: Query, instance: string, levels: readonly Level[]): Promise<Matcher> {
  const slice = new Slice();
  let compileRegex: SteppedContext["compileRegex"];
  if (usesRegex(query)) {
    engine ??= loadEngine(slice);
    compileRegex = await engine;
  }
  const steps = compileMatcher(query, { instance, levels, now: Date.now(), compileRegex });
  for (;;) {
    await slice.pause();
    const matcher = slice.advance(steps);
    if (matcher) return matcher;
  }
}
