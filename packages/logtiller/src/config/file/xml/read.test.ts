// biome-ignore-all lint/suspicious/noTemplateCurlyInString: this is the files' own syntax for variables
import { hostname } from "node:os";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { registerAppender, registerConverter, registerRenderer, setGlobalContext } from "../../../index.ts";
import { checkFile } from "../check.ts";
import { check, fixture, newFolder, save, section, warningsOf, withAppender } from "../test-support/files.ts";

afterEach(() => vi.unstubAllEnvs());

const XML = fixture("shop.config");
const optionsOf = (type, ...lines) => check(withAppender(type, ...lines)).appenders[0]?.options;
const patternString = (pattern) =>
  optionsOf("File", `<file type="log4net.Util.PatternString" value="${pattern}"/>`).file;

describe("what loads", () => {
  test("XML says the same as JSON", () => {
    const report = check(XML);
    expect(report).toEqual(check(fixture("shop.json")));
    expect(report).toMatchObject({
      threshold: "DEBUG",
      warnings: [],
      loggers: [
        { name: null, effectiveLevel: "INFO", effectiveAppenders: ["out"] },
        { name: "shop.payments", effectiveLevel: "AUDIT", effectiveAppenders: ["disk"] },
      ],
      appenders: [
        { name: "out", options: { mappings: [{ level: "ERROR" }, { level: "WARN" }] } },
        {
          name: "disk",
          options: { file: "logs/café.log", maximumFileSize: 10 * 1024 ** 2, lockingModel: "MinimalLock" },
        },
      ],
    });
  });

  test("names match in any letter case, and category and priority are logger and level", () => {
    const shouted = XML.replace(/<\/?[\w-]+| (name|value|type|ref|additivity)=|log4net\.[\w.+]+/g, (word) =>
      word.toUpperCase(),
    );
    expect(check(shouted)).toEqual(check(XML));
    const old = XML.replace(/(<\/?)logger/g, "$1category").replace('level value="AUDIT"', 'priority value="AUDIT"');
    expect(check(old)).toEqual(check(XML));
  });

  test("a pattern keeps its own spaces, but not the indentation around element text", () => {
    const patternOf = (element) => check(withAppender("Console", `<layout>${element}</layout>`)).appenders[0].layout;
    expect(patternOf('<conversionPattern value=" %m "/>').conversionPattern).toBe(" %m ");
    expect(patternOf("<conversionPattern>\n  <![CDATA[<%m>]]>\n</conversionPattern>").conversionPattern).toBe("<%m>");
  });

  test("a later element for a logger replaces its appenders, and INHERITED clears its level", () => {
    const { loggers } = check(
      section(
        '<appender name="a" type="Memory"/>',
        '<logger name="x"><level value="WARN"/><appender-ref ref="a"/></logger><logger name="x"/>',
        '<logger name="y"><level value="WARN"/></logger><logger name="y"><level value="inherited"/></logger>',
      ),
    );
    expect(loggers.slice(1)).toMatchObject([{ configuredLevel: "WARN", appenders: [] }, { configuredLevel: null }]);
  });

  test("options that mean nothing in Node are skipped in silence", () => {
    const lines = ['<securityContext type="log4net.Util.WindowsSecurityContext"/>', '<fix value="All"/>', "<layout/>"];
    expect(warningsOf(withAppender("log4net.Appender.MemoryAppender", ...lines))).toEqual([]);
  });

  test("configSource leads to a file beside a Web.config", () => {
    const folder = newFolder();
    save(withAppender("Memory", "<maxEvnts>5</maxEvnts>"), join(folder, "inner.config"));
    const outer = save(
      '<configuration><log4net configSource=".\\inner.config"/></configuration>',
      join(folder, "Web.config"),
    );
    expect(checkFile(outer).warnings).toMatchObject([{ file: join(folder, "inner.config"), line: 3 }]);
  });

  test("the application's own types, converters and renderers answer to .NET names", () => {
    const file = section(
      '<renderer renderingClass="Shop.InvoiceRenderer" renderedClass="Shop.Invoice, Shop"/>',
      '<appender name="a" type="Shop.Logging.QueueAppender, Shop, Version=1.0.0.0"><Topic>logs</Topic>',
      '<layout value="%org"><converter><name value="org"/><type value="Shop.RegionConverter"/></converter></layout>',
      '</appender><root><appender-ref ref="a"/></root>',
    );
    registerAppender({ type: "Queue", options: { topic: { type: "string" } }, create: () => ({ append() {} }) });
    expect(warningsOf(file)).toEqual([
      expect.stringMatching(/^2: .*registerRenderer\(Invoice/),
      expect.stringMatching(/^4: .*registerConverter\("org"/),
    ]);
    registerRenderer(class Invoice {}, String);
    registerConverter("region", () => "eu");
    expect(check(file)).toMatchObject({ warnings: [], appenders: [{ type: "Queue", options: { topic: "logs" } }] });
  });
});

describe("variables", () => {
  test("${NAME} is replaced once, in any letter case, and $${ is literal", () => {
    vi.stubEnv("SHOP_LOGS", "/var/${HOME}");
    expect(optionsOf("File", '<file value="${shop_logs}\\\\$${x}.log"/>').file).toBe("/var/${HOME}/${x}.log");
  });

  test("an unset variable is a warning", () => {
    expect(warningsOf(withAppender("File", '<file value="a${SHOP_UNSET}${constructor}.log"/>'))).toEqual([
      expect.stringMatching(/^3: The environment variable SHOP_UNSET is not set/),
      expect.stringMatching(/^3: The environment variable constructor is not set/),
    ]);
  });

  test("a secret from the environment is masked", () => {
    vi.stubEnv("SHOP_SMTP", "hunter2");
    const lines = ["<to>a@example.com</to>", "<from>b@example.com</from>", "<smtpHost>127.0.0.1</smtpHost>"];
    expect(optionsOf("Smtp", ...lines, "<password>${SHOP_SMTP}</password>").password).toBe("********");
  });

  test("a PatternString describes the process", () => {
    vi.stubEnv("APPDATA", "/data");
    setGlobalContext({ role: "web" });
    expect(patternString("%env{AppData}\\%property{role}-%processid")).toBe(`/data/web-${process.pid}`);
    expect(patternString("%envFolderPath{ApplicationData}/%property{log4net:HostName}")).toBe(`/data/${hostname()}`);
    expect(patternString("%utcdate{yyyy-MM}_%random{6}")).toMatch(/^\d{4}-\d\d_[A-Z\d]{6}$/);
    const file = withAppender("File", '<file type="log4net.Util.PatternString" value="%appSetting{Dir}/a"/>');
    const settings = '<appSettings><add key="dir" value="out"/></appSettings>';
    expect(check(`<configuration>${settings}${file}</configuration>`).appenders[0].options.file).toBe("out/a");
  });
});

describe("warnings", () => {
  test.each([
    ['<treshold value="INFO"/>', /"treshold" is not an option.*Did you mean "threshold"/],
    ['<param name="Targt" value="x"/>', /Did you mean "target"/],
    ['<threshold value="WARNING"/>', /"WARNING" is not a level. Did you mean "WARN"/],
    ['<threshold vaule="INFO"/>', /<threshold> has no value/],
    ['<layout type="log4net.Layout.PaternLayout"/>', /no layout type.*Did you mean "Pattern"/],
    ['<layout value="%m %ex"/>', /no converter %ex.*Did you mean "exception"/],
    ['<layout value="%9999m"/>', /pads to at most 1000.*layout is left out/],
    ['<filter type="log4net.Filter.LevelRangFilter"/>', /Did you mean "LevelRange"/],
    ['<filter type="StringMatch"><regexToMatch value="("/></filter>', /is not closed. The filter is left out/],
    ['<filter type="LevelRange" levelMin="INFO"/>', /no attribute "levelmin"/],
    ['<filter type="Shop.DenyAllFilter"/>', /The built-in DenyAll stands in/],
    ["<__proto__><polluted>1</polluted></__proto__>", /"__proto__" is not an option/],
  ])("%s is one warning at its line, and the appender loads", (element, message) => {
    const report = check(withAppender("Console", "<!-- 🙂🙂🙂 -->", element));
    expect(report.warnings).toMatchObject([{ line: 4, message: expect.stringMatching(message), severe: false }]);
    expect(report.loggers[0].effectiveAppenders).toEqual(["a"]);
  });

  test("a mistake in a repeated element is at that element's line", () => {
    const mappings = ["ERROR", "EROR", "WARN"].map((level) => `<mapping>\n<level value="${level}"/></mapping>`);
    expect(warningsOf(withAppender("ColoredConsole", ...mappings))).toEqual([expect.stringMatching(/^6: .*"EROR"/)]);
  });

  test("mistakes outside appenders are found too", () => {
    const file = section(
      '<appender name="a" type="Memory"/>',
      '<appender name="a" type="Console"/>',
      '<loger name="x"/>',
      '<logger name="y" additivty="false"><appender-ref ref="a"/>',
      '<appender-ref ref="aa"/></logger>',
      '<level><name value="INFO"/><value value="1"/></level>',
    );
    expect(warningsOf(file)).toEqual([
      expect.stringMatching(/^3: There is already an appender "a"/),
      expect.stringMatching(/^4: .*Did you mean "logger"/),
      expect.stringMatching(/^5: .*Did you mean "additivity"/),
      expect.stringMatching(/^6: Logger "y": There is no appender "aa". Did you mean "a"/),
      expect.stringMatching(/^7: Level INFO already has the value 40000/),
    ]);
  });

  test.each([
    ["an unknown type", withAppender("log4net.Appender.RolingFileAppender")],
    ["a missing required option", withAppender("File")],
    ["an unusable option", withAppender("Remoting", "<sink>pigeon</sink>")],
    ["a forwarder that has lost its target", withAppender("Forwarding", '<appender-ref ref="gone"/>')],
    ["appender in place of appender-ref", section('<root><appender name="a"/></root>')],
    ["no appender at all", section()],
  ])("%s that leaves a logger nowhere to write is said first, and loudly", (_, file) => {
    expect(check(file).warnings[0]).toMatchObject({ severe: true, message: expect.stringMatching(/NOWHERE TO WRITE/) });
  });

  test("an unknown encoding is a warning on its line, and the appender writes UTF-8", () => {
    const { appenders, warnings } = check(withAppender("File", "<file>a.log</file>", "<encoding>Default</encoding>"));
    expect(appenders).toMatchObject([{ name: "a", options: { encoding: "utf-8" } }]);
    expect(warnings).toMatchObject([{ line: 4, severe: false, message: expect.stringMatching(/not an encoding/) }]);
  });

  test("a logger that still inherits an appender, or is silent on purpose, is not a loud matter", () => {
    const file = section(
      '<appender name="a" type="Memory"/><root><appender-ref ref="a"/></root>',
      '<logger name="inherits"><appender-ref ref="gone"/></logger><logger name="muted" additivity="false"/>',
    );
    expect(check(file).warnings).toMatchObject([{ severe: false }]);
  });

  test("past a hundred, warnings are only counted", () => {
    const warnings = warningsOf(withAppender("Memory", ...Array(150).fill("<nonsense/>")));
    expect(warnings).toHaveLength(101);
    expect(warnings[100]).toBe("103: 50 more warnings are not shown.");
  });
});
