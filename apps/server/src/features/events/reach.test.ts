import fc from "fast-check";
import { expect, test } from "vitest";
import { describeReach, reachOf } from "./reach.ts";

const time = fc.double({ min: 0, max: 8.64e15, noNaN: true });
const iso = (milliseconds) => (milliseconds === null ? null : new Date(milliseconds).toISOString());

test("a buffer's reach is the same after its journey, whatever the agent's clock says", () => {
  const answers = fc.record({ lastSeq: fc.nat(), oldestTime: fc.option(time), completeSince: fc.option(time) });
  fc.assert(
    fc.property(answers, time.map(Math.trunc), (answer, now) => {
      expect(describeReach("a", "shop", JSON.parse(JSON.stringify(reachOf(answer, now))), now)).toEqual({
        id: "a",
        service: "shop",
        lastSeq: answer.lastSeq,
        oldestTime: iso(answer.oldestTime),
        completeSince: iso(answer.completeSince),
      });
    }),
  );
});
