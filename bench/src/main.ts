import { availableParallelism, cpus } from "node:os";
import { Command } from "commander";
import { compare, type RowResult } from "./compare.ts";
import { withScope } from "./processes.ts";
import { describeResult, tabulateResult } from "./report.ts";
import type { Row } from "./row.ts";
import { bufferBound, consoleOnly, eventGrowth, search } from "./rows/buffer.ts";
import { consoleTree } from "./rows/console.ts";
import { dotnetDisabled, dotnetLines, dotnetStatements } from "./rows/dotnet.ts";
import { expressOverhead } from "./rows/express.ts";
import { bufferedJson, flushedJson, pattern } from "./rows/files.ts";
import { agentGrowth, fanOut, loggerGrowth } from "./rows/fleet.ts";
import { joiningDisabled, joiningLines, joiningStart } from "./rows/joining.ts";
import { largeFleets } from "./rows/large-fleet.ts";
import { disabledCall, importing } from "./rows/library.ts";
import { homePage } from "./rows/overview.ts";
import { searchPauses } from "./rows/pauses.ts";
import { tenMinuteSoak } from "./rows/soak.ts";
import { statementControl } from "./rows/statements.ts";
import { tail } from "./rows/tail.ts";
import { shareServer } from "./server.ts";

const ROWS = [
  joiningLines,
  joiningDisabled,
  joiningStart,
  dotnetLines,
  dotnetDisabled,
  disabledCall,
  bufferedJson,
  flushedJson,
  pattern,
  consoleOnly,
  statementControl,
  dotnetStatements,
  expressOverhead,
  importing,
  fanOut,
  tail,
  search,
  searchPauses,
  consoleTree,
  homePage,
  agentGrowth,
  largeFleets,
  loggerGrowth,
  eventGrowth,
  bufferBound,
  tenMinuteSoak,
];

const command = new Command("npm run bench --")
  .description("Measures Logtiller beside its peers and baselines.")
  .argument("[rows...]", `only these: ${ROWS.map(({ id }) => id).join(", ")}`)
  .option("--json", "print the figures as JSON")
  .option("--markdown", "print the tables for the manual, and the report with its targets on standard error")
  .option("--rounds <count>", "at most this many rounds of each row", Number)
  .option("--quick", "do less work, for a first look")
  .parse();
type Flags = { json?: boolean; markdown?: boolean; quick?: boolean; rounds?: number };
const { json = false, markdown = false, quick = false, rounds = Number.POSITIVE_INFINITY } = command.opts<Flags>();
if (!(rounds >= 1)) command.error("--rounds takes a number, at least 1.");
const unknown = command.args.find((id) => !ROWS.some((row) => row.id === id));
if (unknown) command.error(`There is no row "${unknown}". See --help.`);

const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${process.platform}, Node ${process.version}`;
if (!json) console.log(`${machine}\n`);

const results: RowResult[] = [];
const chosen = (row: Row) =>
  command.args.length > 0 ? command.args.includes(row.id) : !row.onlyByName && (!quick || row.rounds.quick > 0);
await withScope(async (scope) => {
  if (quick) await shareServer(scope);
  for (const row of ROWS.filter(chosen)) {
    const result = await compare(
      { ...row, rounds: { ...row.rounds, full: Math.min(rounds, row.rounds.full) } },
      { quick },
    );
    results.push(result);
    if (markdown) console.error(describeResult(result));
    if (!json) console.log(markdown ? tabulateResult(result) : describeResult(result));
  }
});
if (quick && !json) console.log("Runs this short include warming up. Leave out --quick before you trust a verdict.");
if (json) console.log(JSON.stringify({ machine, quick, rows: results }, null, 2));
