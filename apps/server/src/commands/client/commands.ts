import { formatDuration } from "@logtiller/shared/duration";
import { DEFAULT_TTL_MS } from "@logtiller/shared/limits";
import { COUNT_LIMITS } from "@logtiller/shared/statements/tally";
import { type Command, Option } from "commander";
import { DEFAULT_URL } from "./api.ts";
import { addCondition, parseScope, parseTarget, parseTime, wholeNumber } from "./arguments.ts";
import { resetEnvironment, setEnvironmentLevel } from "./environment.ts";
import { EXIT, EXIT_HELP } from "./failure.ts";
import { setLevel } from "./level.ts";
import { listOverrides } from "./overrides.ts";
import { dismiss, reset } from "./reset.ts";
import { run } from "./run.ts";
import { search } from "./search.ts";
import { listServices } from "./services.ts";
import { keepStatement, listStatements, parseKeep, parseStatementId } from "./statements.ts";
import { showStatus } from "./status.ts";
import { tail } from "./tail.ts";
import { showTree } from "./tree.ts";

const SERVICE = "environment/service, such as prod/shop";
const SCOPE = `${SERVICE}; or prod/ for a whole environment`;
const LOGGER = 'a logger\'s name, or "root"';
const DURATION = `such as 90s, 10m or 2h, or "never" (default: ${formatDuration(DEFAULT_TTL_MS)})`;
const MOST_EVENTS = 100_000;

const QUERY_HELP = `
A query is any of these, side by side:
  word  "a phrase"  -not  a OR b  (…)  /regex/  level>=warn  logger:shop.payments
  instance:web-1  userId:u7  order.total>100  since:5m
Put it in single quotes when it has > < " ( ) or |, which the shell would take.`;

function clientCommand(program: Command, name: string, description: string, examples: string[]): Command {
  return program
    .command(name)
    .description(description)
    .addOption(new Option("--url <url>", "the server's address").env("LOGTILLER_URL").default(DEFAULT_URL))
    .addOption(new Option("--token <token>", "an API token").env("LOGTILLER_TOKEN"))
    .option("--json", "print JSON")
    .addHelpText("after", `\nExamples:\n${examples.map((line) => `  logtiller ${name} ${line}`.trimEnd()).join("\n")}`)
    .addHelpText("afterAll", EXIT_HELP)
    .showHelpAfterError(`See: logtiller ${name} --help`)
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? EXIT.ok : EXIT.usage));
}

/** `-word` belongs to the query, so unknown options are let through; only `--word` is reported as a mistake. */
function queryCommand(command: Command): Command {
  return command
    .argument("<service>", SCOPE, parseScope)
    .argument("[query...]", "every event, when left out")
    .option("--instance <id>", "only this instance")
    .allowUnknownOption()
    .addHelpText("after", QUERY_HELP)
    .hook("preAction", ({ args }) => {
      const slip = args.find((word) => /^--[a-z][\w-]*(=|$)/i.test(word));
      if (slip && !process.argv.includes("--")) command.error(`error: unknown option '${slip}'`);
    });
}

function searchCommand(command: Command): Command {
  return queryCommand(command)
    .option("--from <time>", "at or after this time, such as 2030-01-31T09:30", parseTime)
    .option("--to <time>", "before this time", parseTime)
    .option("--buffer <name>", "a Memory appender, instead of the agent's buffer");
}

/** The commands that work through a running server's API. */
export function addClientCommands(program: Command): void {
  clientCommand(program, "services", "list the services", ["", "--instances"])
    .option("--instances", "list each instance, with its version, libraries and notices")
    .action((options) => run(options, (client) => listServices(client, options)));

  clientCommand(program, "status", "show where the errors and warnings of the last 15 minutes are", ["", "prod/shop"])
    .argument("[service]", `${SERVICE}, to list its loggers; or prod/ for an environment's services`, parseScope)
    .action((scope, options) => run(options, (client) => showStatus(client, scope)));

  clientCommand(program, "tree", "show a service's loggers and levels", ["prod/shop", "prod/shop shop.payments"])
    .argument("<service>", SERVICE, parseTarget)
    .argument("[logger]", "only this logger and its descendants")
    .option("--instance <id>", "one instance's own tree")
    .action((target, logger, options) => run(options, (client) => showTree(client, target, logger, options)));

  clientCommand(program, "level", "set a logger's level for a while", [
    "prod/shop shop.payments debug --for 10m",
    "prod/shop root debug --console-only --when userId=u7 --reason 'ticket 4711'",
    "prod/ root debug --console-only --when baggage.customer=c42",
  ])
    .argument("<service>", `${SCOPE}, with --when`, parseScope)
    .argument("<logger>", LOGGER)
    .argument("<level>", "such as trace, debug, info, warn, error or off")
    .option("--for <duration>", DURATION)
    .option("--instance <id>", "only this instance")
    .option("--reason <text>", "why, for the audit trail")
    .option(
      "--console-only",
      "show the extra events only in Logtiller; the application's own output (stdout, files) is unchanged",
    )
    .option("--descendants", "also set it on the descendants that have a level of their own")
    .option("--flight-recorder", "keep the extra events in memory, and save a capture on an error")
    .option("--trigger <query>", "a flight recorder that saves a capture on a match, in place of an error")
    .option("--notify", "a flight recorder that sends the webhook a link to its capture")
    .option("--notify-with-message", "the same, with the event's message")
    .option("--when <key=value>", "only where the context matches; can be repeated", addCondition)
    .option("--max-events <count>", "budget: end after this many extra events on an instance", wholeNumber(1))
    .option("--max-rate <count>", "budget: end above this many extra events a second", wholeNumber(1))
    .action((scope, logger, level, options) =>
      run(options, (client) => (scope.service ? setLevel : setEnvironmentLevel)(client, scope, logger, level, options)),
    );

  clientCommand(program, "reset", "end a logger's overrides", ["prod/shop shop.payments", "prod/shop --all"])
    .argument("<service>", `${SERVICE}; or prod/ for what was set on a whole environment`, parseScope)
    .argument("[logger]", LOGGER)
    .option("--all", "end every override of the service")
    .option("--descendants", "also end the overrides of the logger's descendants")
    .option("--id <id>", "end this one override")
    .option("--instance <id>", "only those made for this instance")
    .option("--reason <text>", "why, for the audit trail")
    .action((scope, logger, options) =>
      run(options, (client) => (scope.service ? reset : resetEnvironment)(client, scope, logger, options)),
    );

  clientCommand(program, "dismiss", "stop waiting for vanished instances to confirm an ending", ["prod/shop"])
    .argument("<service>", SERVICE, parseTarget)
    .option("--instance <id>", "only this instance")
    .option("--reason <text>", "why, for the audit trail")
    .action((target, options) => run(options, (client) => dismiss(client, target, options)));

  clientCommand(program, "overrides", "list the active overrides", ["", "prod/shop --ended"])
    .argument("[service]", SCOPE, parseScope)
    .option("--ended", "list those that ended lately instead")
    .action((scope, options) => run(options, (client) => listOverrides(client, scope, options)));

  const searchExamples = ["prod/shop 'level>=warn since:5m' -healthcheck", "prod/ requestId:7f3a --json"];
  searchCommand(clientCommand(program, "search", "search the events that instances have buffered", searchExamples))
    .option("--limit <count>", "how many of the newest matches", wholeNumber(1, MOST_EVENTS), 100)
    .action((scope, words: string[], options) =>
      run(options, (client) => search(client, scope, words.join(" "), options), words.join(" ")),
    );

  const statementExamples = ["prod/shop", "prod/shop 'level>=warn since:5m'"];
  searchCommand(
    clientCommand(program, "statements", "count the matches by the log call that they came from", statementExamples),
  )
    .option("--limit <count>", "how many of the most frequent", wholeNumber(1, COUNT_LIMITS.statements), 20)
    .option("--capture <id>", "count within a capture, instead of the instances' buffers")
    .action((scope, words: string[], options) =>
      run(options, (client) => listStatements(client, scope, words.join(" "), options), words.join(" ")),
    );

  const id = "3fa9c2d17be04a55c1d2";
  clientCommand(program, "keep", "mute, limit or enable one statement for a while", [
    `prod/shop ${id} none --for 2h`,
    `prod/shop ${id} 5/s`,
  ])
    .argument("<service>", SERVICE, parseTarget)
    .argument("<statement>", "its id, from `logtiller statements`", parseStatementId)
    .argument("<keep>", "none; a rate on each instance, such as 5/s; or all, even below its logger's level", parseKeep)
    .option("--for <duration>", DURATION)
    .option("--instance <id>", "only this instance")
    .option("--reason <text>", "why, for the audit trail")
    .option("--console-only", "with all: show the extra events only in Logtiller")
    .option("--yes", "hold back a warning or an error too")
    .action((target, statement, keep, options) =>
      run(options, (client) => keepStatement(client, target, statement, keep, options)),
    );

  const tailExamples = ["prod/shop logger:shop.payments", "prod/ 'level>=error' --last 0 --json"];
  queryCommand(clientCommand(program, "tail", "follow events as they are logged", tailExamples))
    .option("--last <count>", "start with this many earlier matches", wholeNumber(0, MOST_EVENTS), 10)
    .action((scope, words: string[], options) =>
      run(options, (client) => tail(client, scope, words.join(" "), options), words.join(" ")),
    );
}
