// The least that a search can do: look for a word, in any letter case, in each text of each event.
import assert from "node:assert/strict";
import { answer, settings } from "../program.ts";
import { medianTime } from "../server.ts";
import { messageOf, propertiesOf } from "../workload.ts";

const { events, word, runs } = settings<{ events: number; word: string; runs: number }>();
const texts = Array.from({ length: events }, (_, index) => [
  messageOf(index),
  ...Object.values(propertiesOf(index)).map(String),
]);
const scan = (wanted: string) => texts.filter((own) => own.some((text) => text.toLowerCase().includes(wanted))).length;

assert.equal(scan(`order ${events - 1} `), 1);
answer({ time: await medianTime(runs, async () => assert.equal(scan(word), 0)) });
