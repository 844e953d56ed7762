import { withScope } from "../processes.ts";
import type { Contender, Effort, Row } from "../row.ts";

function program(name: string, file: string, settings: (effort: Effort) => object): Contender {
  return { name, measure: (effort) => withScope((scope) => scope.start(file, settings(effort)).next()) };
}

export const disabledCall: Row = {
  id: "disabled",
  work: "A disabled call, counted for the cost estimate",
  units: { time: "ns", "on a constant": "ns", "on eight loggers in turn": "ns", allocation: "bytes a call" },
  rounds: { full: 7, quick: 1 },
  contenders: ["logtiller", "pino", "a bare compare and count"].map((library) =>
    program(library, "disabled-call", ({ quick }) => ({ library, calls: quick ? 2e7 : 3e8 })),
  ),
  targets: [
    { subject: "logtiller", measure: "time", beside: ["pino"], costAtMost: 2 },
    { subject: "logtiller", measure: "allocation", valueAtMost: 0 },
  ],
};

export const importing: Row = {
  id: "import",
  work: "Importing the library",
  units: { time: "ms", resident: "MB", heap: "MB" },
  rounds: { full: 15, quick: 1 },
  contenders: [
    program("logtiller", "import", () => ({ library: "logtiller", exported: "getLogger" })),
    program("pino", "import", () => ({ library: "pino", exported: "default" })),
  ],
  targets: ["time", "resident"].map((measure) => ({
    subject: "logtiller",
    measure,
    beside: ["pino"],
    costAtMost: 1,
  })),
};
