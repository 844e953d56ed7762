import { expect, test } from "vitest";
import { recordEvents } from "../../core/test-support/recording.ts";
import { configure } from "../configure.ts";
import { check, warningsOf, withAppender } from "../file/test-support/files.ts";

const { faults } = recordEvents();

const option = (name, value) => `<${name} value="${value}"/>`;
const options = (values) => Object.entries(values).map(([name, value]) => option(name, value));
const REQUIRED = {
  File: { file: "a.log" },
  RollingFile: { file: "a.log" },
  Smtp: { smtpHost: "mail", from: "a@example.com", to: "b@example.com" },
  Udp: { remoteAddress: "127.0.0.1", remotePort: 1 },
};
/** The first of `values` is on line 3. */
const warningsFor = (type, values) =>
  warningsOf(withAppender(type, ...options({ ...values, ...REQUIRED[type], ...values })));

test.each([
  ["Console", { layout: "%date{ffffffff}" }, /at most seven digits/],
  ["Console", { layout: "%date{H}" }, /Did you mean "HH"/],
  ["Console", { layout: "%utcdate{HH 'h}" }, /unfinished '/],
  ["Console", { layout: "%d{yyyy-mm-dd HH:mm}" }, /Did you mean "MM"/],
  ["Console", { layout: "%d{HH:MM:ss}" }, /Did you mean "mm"/],
  ["Console", { layout: "%d{HH:mm:ss.SSS}" }, /Did you mean "fff"/],
  ["Console", { layout: "%d{ISO-8601}" }, /Did you mean "ISO8601"/],
  ["Console", { layout: "%d{HH:mm %m" }, /not closed/],
  ["Console", { layout: "%exception{mesage}" }, /Did you mean "message"/],
  ["RemoteSyslog", { identity: "%date{H}" }, /Did you mean "HH"/],
  ["RollingFile", { datePattern: "" }, /empty/],
  ["RollingFile", { datePattern: ".yyyy-mm-dd" }, /Did you mean "MM"/],
  ["RollingFile", { datePattern: ".YYYY-MM-dd" }, /Did you mean "yyyy"/],
  ["RollingFile", { datePattern: "yyyyMMdd.log" }, /Did you mean 'log'/],
  ["RollingFile", { datePattern: ".yyyyMMdd-hh" }, /Did you mean "HH"/],
  ["RollingFile", { datePattern: "yyyy'.log" }, /unfinished '.*uses \.yyyy-MM-dd/],
  ["RollingFile", { datePattern: "/yyyy" }, /staticLogFileName/],
  ["RollingFile", { file: "log/", rollingStyle: "Size" }, /is a folder/],
  ["RollingFile", { file: "log\\" }, /is a folder.*staticLogFileName/],
  ["RollingFile", { maximumFileSize: 0 }, /before every event/],
  ["File", { file: "." }, /is a folder/],
  ["Smtp", { authentication: "Ntlm" }, /not supported/],
  ["Smtp", { authentication: "Basic" }, /needs a username/],
  ["Smtp", { username: "ada" }, /Basic/],
  ["Smtp", { to: "a@example.com, root" }, /"root" is not a mail address/],
  ["Smtp", { cc: "a@example.com b@example.com" }, /commas/],
  ["Smtp", { from: "MyApp" }, /MyApp <app@example.com>/],
  ["Smtp", { smtpHost: "mail:587" }, /Did you mean "mail"/],
  ["Smtp", { port: 465 }, /enableSsl/],
  ["Smtp", { lossy: true }, /evaluator/],
  ["Udp", { remoteAddress: "udp://logs" }, /Did you mean "logs"/],
])("%s with %o is a warning on its line", (type, values, message) => {
  const warnings = warningsFor(type, values);
  expect(warnings).toEqual([expect.stringMatching(message)]);
  expect(warnings[0]).toMatch(/^3: /);
});

test.each([
  [
    "Console",
    { layout: "%d %d{o} %d{ABSOLUTE} %d{%d} %d{mm:ss} %d{yyyy-MM-ddTHH:mm:ss.fffZ} %d{h:mm tt} %d{HH:mm dd/MM}" },
  ],
  ["Console", { layout: "%d{dd.MM.yyyy 'at' HH\\hmm} %exception{StackTrace}" }],
  ["RollingFile", { file: "log/", datePattern: "yyyy/MM/dd'.log'", staticLogFileName: false }],
  ["RollingFile", { datePattern: "", rollingStyle: "Size" }],
  [
    "Smtp",
    { to: "&quot;Lovelace, Ada&quot; &lt;a@example.com>; root@localhost (Root),", from: "App &lt;a@example.com>" },
  ],
  ["Udp", { remoteAddress: "::1" }],
])("%s with %o is no mistake", (type, values) => {
  expect(warningsFor(type, values)).toEqual([]);
});

test("filters that deny what they were meant to pass are warnings", () => {
  const range = `<filter type="LevelRange">${options({ levelMin: "FATAL", levelMax: "INFO" }).join("")}</filter>`;
  expect(warningsOf(withAppender("Console", '<filter type="DenyAll"/>', range))).toEqual([
    expect.stringMatching(/^3: .*Put it last/),
    expect.stringMatching(/^4: .*Swap them/),
  ]);
});

test("an empty pattern is a warning", () => {
  const layout = `<layout>${option("conversionPattern", "")}</layout>`;
  expect(warningsOf(withAppender("Console", layout))).toEqual([expect.stringMatching(/^3: .*written as nothing/)]);
});

test("null for an option is a warning", () => {
  const file = '{ "type": "RollingFile", "file": "a.log", "threshold": null,\n"maxSizeRollBackups": null }';
  expect(warningsOf(`{ "appenders": { "a": ${file} }, "root": { "level": null, "appenders": ["a"] } }`)).toEqual([
    expect.stringMatching(/^2: "maxSizeRollBackups" is null.*deletes a full file/),
  ]);
});

test("in code, a mistake is reported and the configuration applies", () => {
  configure({ appenders: { out: { type: "Console", layout: { type: "Pattern", conversionPattern: "%date{H}" } } } });
  expect(faults.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^appenders.out.layout.conversionPattern: .*Did you mean "HH"/),
  ]);
});

test("an enum's number stands for its name, and an empty identity is empty", () => {
  const optionsOf = (type, values) => check(withAppender(type, ...options(values))).appenders[0].options;
  expect(optionsOf("RollingFile", { file: "a", rollingStyle: 1 }).rollingStyle).toBe("Size");
  expect(optionsOf("AdoNet", { commandText: "p", commandType: 4 }).commandType).toBe("StoredProcedure");
  expect(optionsOf("RemoteSyslog", { identity: "" }).identity.conversionPattern).toBe("");
  expect(warningsFor("RollingFile", { rollingStyle: 4 })).toEqual([expect.stringMatching(/is not one of/)]);
});

test("an appender may be declared within a logger or a forwarding appender", () => {
  const { loggers, appenders, warnings } = check(`<log4net>
    <root><appender type="log4net.Appender.ForwardingAppender"><appender name="out" type="Console"/></appender></root>
    <logger name="a"><appender name="out" type="Memory"/><appender-ref ref="out"/></logger>
  </log4net>`);
  expect(warnings).toEqual([]);
  expect(loggers.map((logger) => logger.appenders)).toEqual([["ForwardingAppender"], ["out-2", "out"]]);
  expect(appenders.map(({ name, type, appenders }) => [name, type, appenders])).toEqual([
    ["ForwardingAppender", "Forwarding", ["out"]],
    ["out", "Console", undefined],
    ["out-2", "Memory", undefined],
  ]);
});
