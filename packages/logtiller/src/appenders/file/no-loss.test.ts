import * as fs from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { resolveConfiguration } from "../../config/resolve.ts";
import { onFault } from "../../core/faults.ts";
import { Repository } from "../../core/repository.ts";
import { folder, forgetOpenedFiles, pattern } from "../test-support/appenders.ts";

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const HOUR = 3_600_000;

/** What a reload may change. */
const reloadable = fc.record({
  maximumFileSize: fc.constantFrom(1, 60, 400, 1e6, 1e6),
  immediateFlush: fc.boolean(),
  appendToFile: fc.boolean(),
  lockingModel: fc.constantFrom("ExclusiveLock", "MinimalLock"),
  datePattern: fc.constantFrom(".yyyy-MM-dd", ".yyyyMMdd", ".ddd", ".ddd", ".HH-mm", "'.d'/yyyy/MM/dd'.txt'"),
  section: fc.constantFrom("", "A", "B"),
  json: fc.constantFrom(false, false, true),
});

const fixed = fc.record({
  rollingStyle: fc.constantFrom("none", "Once", "Size", "Date", "Date", "Composite", "Composite"),
  maxSizeRollBackups: fc.constantFrom(-1, -1, 0, 1, 3),
  countDirection: fc.constantFrom(-1, 1),
  staticLogFileName: fc.constantFrom(true, true, false),
  preserveLogFileNameExtension: fc.boolean(),
  encoding: fc.constantFrom("utf-8", "utf-16"),
  writers: fc.constantFrom(1, 1, 2),
});

const writer = fc.nat(1);
const disturbance = fc.constantFrom("move", "delete", "copytruncate", "deleteFolder");
const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ op: fc.constant("write"), writer, count: fc.integer({ min: 1, max: 4 }) }) },
  fc.record({ op: fc.constant("flood"), writer, during: disturbance }),
  { weight: 2, arbitrary: fc.record({ op: fc.constantFrom("restart", "reload"), writer, options: reloadable }) },
  { weight: 6, arbitrary: fc.record({ op: fc.constant("clock"), hours: fc.constantFrom(-24, -1, 1, 24, 24, 144) }) },
  fc.record({ op: fc.constant("zone"), zone: fc.constantFrom("UTC", "America/New_York", "Pacific/Auckland") }),
  { weight: 3, arbitrary: fc.record({ op: disturbance }) },
);

/** Plays steps on real files, and keeps its own account of which lines may be missing. */
class Scenario {
  root = folder();
  logs = join(this.root, "logs");
  written = 0;
  /** Lines that the test, a backup limit or `appendToFile: false` removed. */
  removed = new Set();
  /** Files that the test moved or copied while they were open. */
  outside = 0;
  slots = new Set();
  repositories = [];
  stamps = new Map();

  constructor(fixedOptions, options) {
    this.fixed = fixedOptions;
    for (let index = 0; index < fixedOptions.writers; index++) this.restart({ writer: index, options });
  }

  files(path = this.root) {
    const names = fs.existsSync(path) ? fs.readdirSync(path, { recursive: true }) : [];
    return names.map((name) => join(path, name)).filter((file) => fs.statSync(file).isFile());
  }

  /** With each whole line of JSON reduced to its message. */
  text = (file) =>
    fs
      .readFileSync(file, this.fixed.encoding === "utf-8" ? "utf8" : "utf16le")
      .replace(/\{"time":"[\w:.-]{24}","level":"INFO","logger":"shop","message":"(line \d+)"}/g, "$1");
  linesIn = (file) => this.text(file).match(/(?<=^\ufeff?)line \d+$/gm) ?? [];
  excuse = (file) => this.linesIn(file).map((line) => this.removed.add(line));
  newest = () => this.files(this.logs).sort((a, b) => fs.statSync(b).mtimeMs - fs.statSync(a).mtimeMs)[0];

  reload({ writer, options: { section, json, ...options } }) {
    const { writers, rollingStyle, encoding, ...rolling } = this.fixed;
    const { maximumFileSize, datePattern, ...plain } = options;
    const layout = pattern("%m%n", section ? { header: `<${section}>\n`, footer: `</${section}>\n` } : {});
    const common = { file: join(this.logs, "app.log"), encoding, layout: json ? { type: "Json" } : layout };
    const file =
      rollingStyle === "none"
        ? { type: "File", ...common, ...plain }
        : { type: "RollingFile", ...common, ...rolling, ...options, rollingStyle };
    const repository = this.repositories[writer % writers];
    repository.configure(resolveConfiguration({ appenders: { file }, root: { appenders: ["file"] } }).settings);
    this.slots.add(repository.appenders.get("file").slot);
  }

  restart({ writer, options }) {
    const index = writer % this.fixed.writers;
    void this.repositories[index]?.shutdown();
    this.stampFiles();
    forgetOpenedFiles();
    const file = join(this.logs, "app.log");
    if (this.fixed.rollingStyle === "none" && !options.appendToFile && fs.existsSync(file)) this.excuse(file);
    this.repositories[index] = new Repository();
    this.starting = true;
    this.reload({ writer, options });
    this.starting = false;
  }

  write({ writer, count }) {
    const log = this.repositories[writer % this.fixed.writers].getLogger("shop");
    for (let line = 0; line < count; line++) log.info(`line ${this.written++}`);
  }

  /** So many writes in one millisecond that those after the disturbance are not checked. */
  flood({ writer, during }) {
    const { options } = this.repositories[writer % this.fixed.writers].appenders.get("file").definition;
    this.write({ writer, count: options.maximumFileSize < 1e6 ? 10 : 210 });
    this[during]();
    this.write({ writer, count: 3 });
  }

  clock({ hours }) {
    vi.setSystemTime(Date.now() + hours * HOUR);
    this.write({ writer: 0, count: 1 });
  }

  zone = ({ zone }) => vi.stubEnv("TZ", zone);

  move(_step, file = this.newest()) {
    if (file) fs.renameSync(file, join(this.root, `outside-${this.outside++}`));
  }

  delete(_step, file = this.newest()) {
    if (!file) return;
    this.excuse(file);
    fs.unlinkSync(file);
  }

  deleteFolder() {
    for (const file of this.files(this.logs)) this.delete(undefined, file);
    if (fs.existsSync(this.logs)) fs.renameSync(this.logs, join(this.root, `empty-${this.outside++}`));
  }

  copytruncate(_step, file = this.newest()) {
    if (!file) return;
    fs.copyFileSync(file, join(this.root, `copy-${this.outside++}`));
    fs.truncateSync(file);
  }

  /** The library may delete only a numbered backup or, with a limit of 0, a file that is full or from an earlier run. */
  onDelete(file) {
    if (file.endsWith(".lock") || !fs.existsSync(file)) return;
    const limit = this.fixed.maxSizeRollBackups;
    const maxSizes = this.repositories.map(
      ({ appenders }) => appenders.get("file")?.definition.options.maximumFileSize,
    );
    const isFull = maxSizes.some((size) => fs.statSync(file).size >= size);
    const isNumbered = /\.\d{1,4}(\.log|\.txt)?(\.expired)?$/.test(file);
    if (limit === 0 ? isFull || this.starting : limit > 0 && isNumbered) this.excuse(file);
  }

  /** The kernel stamps files with the real time, and the library needs the test's. */
  stampFiles() {
    for (const file of this.files(this.logs)) {
      const { ino, mtimeMs } = fs.statSync(file);
      if (this.stamps.get(ino) === mtimeMs) continue;
      fs.utimesSync(file, new Date(), new Date());
      this.stamps.set(ino, fs.statSync(file).mtimeMs);
    }
  }
}

function expectValid(scenario, file) {
  const text = scenario.text(file);
  if (text === "") return;
  expect(text, file).toMatch(scenario.fixed.encoding === "utf-16" ? /^\ufeff/ : /^[^\ufeff]/);
  const body = text.replace(/^\ufeff/, "");
  expect(body, file).toMatch(/^((line \d+|<\/?[AB]>)\n)*$/);
  // Two writers' sections overlap, and a copy is taken before its footer is written.
  if (scenario.fixed.writers > 1 || file.includes("copy-")) return;
  expect(body.replace(/line \d+\n/g, ""), file).toMatch(/^(<([AB])>\n<\/\2>\n)*$/);
}

test("whatever happens to the files, each line is found once, or was removed by a limit or the test, or is reported", () => {
  const nodeFs = process.getBuiltinModule("node:fs");
  const { rmSync } = nodeFs;
  let scenario;
  vi.spyOn(nodeFs, "rmSync").mockImplementation((file, options) => {
    scenario?.onDelete(file);
    rmSync(file, options);
  });

  const property = fc.property(
    fixed,
    reloadable,
    fc.array(step, { minLength: 8, maxLength: 25 }),
    (given, options, steps) => {
      vi.stubEnv("TZ", "UTC");
      // In the future, since ctime cannot be set, and a backup with a later one looks like another process's roll.
      vi.setSystemTime(new Date("2084-03-05T22:30Z"));
      const stopListening = onFault(() => {});
      scenario = new Scenario(given, options);
      for (const each of steps) {
        scenario[each.op](each);
        scenario.stampFiles();
      }
      for (const repository of scenario.repositories) void repository.shutdown();
      stopListening();

      const found = scenario.files().flatMap(scenario.linesIn);
      const distinct = new Set(found);
      expect(found.length, "a line is there twice").toBe(distinct.size);
      const missing = Array.from({ length: scenario.written }, (_, index) => `line ${index}`).filter(
        (line) => !distinct.has(line) && !scenario.removed.has(line),
      );
      const reported = [...scenario.slots].reduce((sum, slot) => sum + (slot.lastError ? slot.dropped : 0), 0);
      expect(missing.length, `missing: ${missing}`).toBeLessThanOrEqual(reported);
      const anyDeletion =
        given.maxSizeRollBackups >= 0 || steps.some(({ op, during = op }) => during.startsWith("delete"));
      if (!anyDeletion) expect(reported).toBe(0);
      for (const file of scenario.files()) expectValid(scenario, file);
      scenario = undefined;
    },
  );
  // Few random cases have all the options that let a write go unchecked.
  const uncheckedWrites = [
    { rollingStyle: "none", encoding: "utf-8", writers: 1 },
    { maximumFileSize: 1e6, immediateFlush: true, appendToFile: true, lockingModel: "ExclusiveLock", section: "" },
    [{ op: "flood", writer: 0, during: "delete" }],
  ];
  fc.assert(property, {
    examples: [uncheckedWrites, uncheckedWrites.with(1, { ...uncheckedWrites[1], json: true })],
    seed: Number(process.env.NO_LOSS_SEED ?? 17),
    numRuns: Number(process.env.NO_LOSS_RUNS ?? 100),
  });
}, 600_000);
