import fc from "fast-check";

const LEVELS = ["TRACE", "DEBUG", "FINE", "INFO", "NOTICE", "WARN", "ERROR", "FATAL"];
const LOGGERS = ["a", "a.b", "a.b.c", "a.b.c.d", "a.bc", "a..b", "A.b", "x", "x.y.z"];
export const HEADER = "[start %d]";
// The two share no file: at shutdown, log4net may close a shared one before the buffer is sent to it.
const FORWARDED = ["f0", "f1"];
const BUFFERED = ["f2", "f3"];
export const FILES = [...FORWARDED, ...BUFFERED];

const escapeXml = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const maybe = (xml: fc.Arbitrary<string>) => fc.oneof(fc.constant(""), xml);
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(""));
const several = (part: fc.Arbitrary<string>, minLength: number, maxLength: number) =>
  fc.array(part, { minLength, maxLength, size: "max" }).map((texts) => texts.join(""));
const option = (name: string, value: fc.Arbitrary<unknown>) =>
  value.map((given) => `<${name} value="${escapeXml(String(given))}"/>`);
const element = (name: string, attributes: string, ...children: fc.Arbitrary<string>[]) =>
  joined(...children).map((inside) => `<${name} ${attributes}>${inside}</${name}>\n`);
const references = (names: string[], minLength = 0) =>
  fc
    .shuffledSubarray(names, { minLength })
    .map((chosen) => chosen.map((name) => `<appender-ref ref="${name}"/>`).join(""));

const eventLevel = fc.constantFrom(...LEVELS);
const level = fc.constantFrom("ALL", "TRACE", "debug", "Info", ...LEVELS, "OFF");
// Nothing beyond U+FFFF: where a width would cut such a character in two, the majors of log4net disagree.
const word = fc.constantFrom("card", "Card", "retry 3", "u7", "é支", "<a&b>", " ", "%m", "two\nlines");

const converter = fc.constantFrom(
  ...["m", "message", "p", "level", "c", "logger", "c{1}", "c{2}", "logger{9}", "x", "ndc", "X{user}"],
  ...["property{user}", "P{count}", "property{absent}", "exception", "d", "date{ISO8601}", "d{ABSOLUTE}", "d{DATE}"],
  ...[
    "utcdate",
    "d{yyyy-MM-dd HH:mm:ss.fff}",
    "d{ddd d MMMM yy h:m:s tt}",
    "utcdate{s}",
    "d{HH'h'mm.FFF}",
    "d{D}",
    "q",
  ],
);
const width = fc.constantFrom("", "", "", "5", "-5", "12", "-30", ".3", "6.6", "-4.9");
const pattern = several(
  fc.oneof(joined(fc.constant("%"), width, converter), fc.constantFrom(" ", " - ", "[", "]", "%%", "%n", "|é")),
  1,
  8,
);
const layout = fc.oneof(
  { weight: 1, arbitrary: element("layout", 'type="log4net.Layout.SimpleLayout"') },
  {
    weight: 8,
    arbitrary: element(
      "layout",
      'type="log4net.Layout.PatternLayout"',
      option("conversionPattern", pattern),
      maybe(option("header", fc.constant(HEADER))),
      maybe(option("footer", fc.constant("[end]"))),
    ),
  },
);

const accepts = maybe(option("acceptOnMatch", fc.boolean()));
// log4net 3 gives up on a match after 50 ms, which a busy machine can take. The others pass over this option.
const NO_TIMEOUT = '<matchTimeoutMillis value="0"/>';
const text = fc.oneof(
  option("stringToMatch", fc.constantFrom("card", "u7", "3", "null", "é")),
  option("regexToMatch", fc.constantFrom("^[Cc]ard", "\\d$", "(?i)CARD|u\\d", "\\bretry\\b", "^\\w+$")).map(
    (xml) => xml + NO_TIMEOUT,
  ),
);
const filterOf = (type: string, ...options: fc.Arbitrary<string>[]) =>
  element("filter", `type="log4net.Filter.${type}Filter"`, ...options);
const filter = fc.oneof(
  filterOf("LevelMatch", option("levelToMatch", level), accepts),
  filterOf("LevelRange", maybe(option("levelMin", level)), maybe(option("levelMax", level)), accepts),
  filterOf("LoggerMatch", option("loggerToMatch", fc.constantFrom(...LOGGERS)), accepts),
  filterOf("StringMatch", text, accepts),
  filterOf("Property", option("key", fc.constantFrom("user", "count")), text, accepts),
  filterOf("Ndc", text, accepts),
  filterOf("DenyAll"),
);

const appender = (name: string, type: string, ...options: fc.Arbitrary<string>[]) =>
  element(
    "appender",
    `name="${name}" type="log4net.Appender.${type}Appender"`,
    maybe(maybe(option("threshold", level))),
    maybe(several(filter, 1, 3)),
    ...options,
  );
const file = (name: string) =>
  appender(
    name,
    "File",
    option("file", fc.constant(`\${OUT}/${name}`)),
    option("encoding", fc.constant("utf-8")),
    layout,
  );
const evaluator = (name: string) =>
  element(name, 'type="log4net.Core.LevelEvaluator"', option("threshold", eventLevel));
const buffer = appender(
  "buffer",
  "BufferingForwarding",
  option("bufferSize", fc.integer({ min: 0, max: 6 })),
  fc.oneof(
    maybe(evaluator("evaluator")),
    joined(option("lossy", fc.constant(true)), evaluator("evaluator"), maybe(evaluator("lossyEvaluator"))),
  ),
  references(BUFFERED, 1),
);

const APPENDERS = [...FILES, "forward", "buffer"];
const logger = (name: string) =>
  fc
    .constantFrom("", "", ' additivity="false"', ' additivity="true"')
    .chain((additivity) =>
      element("logger", `name="${name}"${additivity}`, maybe(option("level", level)), references(APPENDERS)),
    );
const configuration = fc
  .tuple(
    fc.constantFrom("", "", "", 'threshold="DEBUG"', 'threshold="WARN"'),
    fc.shuffledSubarray(LOGGERS, { maxLength: 5 }),
  )
  .chain(([threshold, loggers]) =>
    element(
      "log4net",
      threshold,
      ...FILES.map(file),
      appender("forward", "Forwarding", references(FORWARDED, 1)),
      buffer,
      element("root", "", maybe(option("level", level)), references(APPENDERS, 1)),
      ...loggers.map(logger),
    ),
  );

/** Never a tie in rounding, nor small enough to round to zero: .NET's runtimes disagree about those. */
const fraction = fc
  .tuple(fc.constantFrom("", "-"), fc.integer({ min: 1, max: 99_999 }), fc.nat(999), fc.constantFrom(3, 7))
  .map(([sign, whole, digits, last]) => Number(`${sign}${whole}.${String(digits).padStart(3, "0")}${last}`));
const number = fc.oneof(fc.integer(), fc.integer({ min: -20, max: 2000 }), fraction);
const value = fc.oneof(number, number, word, fc.boolean(), fc.constant(null));
const specifier = fc.constantFrom(
  "",
  "",
  ":N0",
  ":N2",
  ":F1",
  ":F3",
  ":D5",
  ":X",
  ":x4",
  ":E2",
  ":P1",
  ":G4",
  ":C",
  ":0.00",
  ":#,##0",
  ":000.#",
  ":0;(0);zero",
  ":0.0%",
);
const hole = joined(
  fc.constantFrom("{0", "{0", "{1", "{1", "{2"),
  fc.constantFrom("", "", ",8", ",-8"),
  specifier,
  fc.constant("} "),
);
const content = fc.oneof(
  fc.record({
    level: eventLevel,
    message: several(word, 0, 3),
    exception: fc.constantFrom(undefined, undefined, "Error: declined\n   at Charge()"),
  }),
  fc.record({
    level: fc.constantFrom("TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"),
    message: several(fc.oneof(hole, hole, word, fc.constantFrom("{{", "}}")), 1, 3),
    values: fc.array(value, { minLength: 2, maxLength: 3 }),
  }),
);
const event = fc
  .tuple(
    content,
    fc.record({
      time: fc.integer({ min: 946_684_800, max: 2_000_000_000 }).chain((s) => fc.nat(999).map((ms) => s * 1000 + ms)),
      logger: fc.constantFrom(...LOGGERS, "other"),
      properties: fc.record({ user: word, count: fc.oneof(fc.nat(40), fc.boolean()) }, { requiredKeys: [] }),
      ndc: fc.array(fc.constantFrom("card", "u7"), { maxLength: 2 }),
    }),
  )
  .map(([what, rest]) => ({
    values: undefined as unknown[] | undefined,
    exception: undefined as string | undefined,
    ...what,
    ...rest,
  }));

export function randomCases(seed: number, count: number) {
  const events = fc.array(event, { minLength: 25, maxLength: 25 });
  return fc.sample(fc.record({ xml: configuration, events }), { seed, numRuns: count, unbiased: true });
}

export type RandomCase = ReturnType<typeof randomCases>[number];
