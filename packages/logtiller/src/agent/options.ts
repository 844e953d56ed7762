import { resolve } from "node:path";
import { types } from "node:util";
import { LIMITS } from "@logtiller/shared/limits";
import { suggest } from "../config/problems.ts";
import { applicationPackage } from "./application.ts";
import { type Bridge, factoryOf } from "./bridge.ts";
import { otelServiceName, otelServiceVersion } from "./otel-variables.ts";
import type { SourceFactory } from "./source.ts";
import {
  flagVariable,
  listVariable,
  numberVariable,
  patternsVariable,
  refuseMisspelt,
  textVariable,
} from "./variables.ts";

/** Each option but `bridges` defaults to its variable, such as `LOGTILLER_READ_ONLY` or `LOGTILLER_BUFFER_MAX_EVENTS`. */
export interface AgentOptions {
  /** With `false` here or in `LOGTILLER_ENABLED`, the agent does nothing and needs no token. */
  readonly enabled?: boolean;
  /** The server, with its base path if it has one. Defaults to `LOGTILLER_URL`, then `http://127.0.0.1:7070`. */
  readonly url?: string;
  /** An agent token. Defaults to `LOGTILLER_TOKEN`. */
  readonly token?: string;
  /** Defaults to `LOGTILLER_SERVICE`, then the name in OpenTelemetry's variables. */
  readonly service?: string;
  /** Defaults to `LOGTILLER_ENVIRONMENT`, then `default`. */
  readonly environment?: string;
  /** Defaults to `LOGTILLER_APPLICATION_VERSION`, then OpenTelemetry's variables, then the application's package.json. */
  readonly applicationVersion?: string;
  /** With `files`, the events of a bridged logger that has no name are named after their source files. */
  readonly names?: "loggers" | "files";
  /** Other logging libraries to put in the console. */
  readonly bridges?: readonly Bridge[];
  /** The events kept for searches and tails: 10,000 and 16 MB of heap by default. */
  readonly buffer?: { readonly maxEvents?: number; readonly maxBytes?: number };
  /** Secrets to mask besides the built-in ones: the values of these keys, and text that matches these patterns. */
  readonly redact?: { readonly keys?: readonly string[]; readonly patterns?: readonly RegExp[] };
  /** The console may look, but change nothing. */
  readonly readOnly?: boolean;
  /** The console can neither change nor silence these loggers and their descendants. */
  readonly lockedLoggers?: readonly string[];
  /** The console never sees the events of these loggers and their descendants. */
  readonly hiddenLoggers?: readonly string[];
  /** Where appenders that the console creates may write files. None by default. */
  readonly allowedFolders?: readonly string[];
  /** Where appenders that the console creates may send: `host:port`, or `host` for any port. None by default. */
  readonly allowedDestinations?: readonly string[];
  /**
   * Where the buffer is saved when an uncaught exception ends the process; `false` saves nothing. Defaults to
   * `LOGTILLER_LAST_WORDS_FOLDER`, then a private folder among the system's temporary files.
   */
  readonly lastWordsFolder?: string | false;
}

/** What the application lets the console do. */
export interface Policy {
  readonly readOnly: boolean;
  readonly lockedLoggers: readonly string[];
  readonly hiddenLoggers: readonly string[];
  readonly allowedFolders: readonly string[];
  readonly allowedDestinations: readonly string[];
}

export interface AgentSettings {
  readonly url: URL;
  readonly token: string;
  readonly service: string;
  readonly environment: string;
  readonly applicationVersion: string | undefined;
  readonly names: "loggers" | "files";
  readonly sources: readonly SourceFactory[];
  readonly maxEvents: number;
  readonly maxBytes: number;
  readonly secretKeys: readonly string[];
  readonly secretPatterns: readonly RegExp[];
  readonly policy: Policy;
  readonly lastWordsFolder: string | false | undefined;
}

const OPTIONS: readonly (keyof AgentOptions)[] = [
  "enabled",
  "url",
  "token",
  "service",
  "environment",
  "applicationVersion",
  "names",
  "bridges",
  "buffer",
  "redact",
  "readOnly",
  "lockedLoggers",
  "hiddenLoggers",
  "allowedFolders",
  "allowedDestinations",
  "lastWordsFolder",
];

const NESTED = { buffer: ["maxEvents", "maxBytes"], redact: ["keys", "patterns"] };

/** `buffer.maxEvents` is `LOGTILLER_BUFFER_MAX_EVENTS`. */
const variableOf = (option: string) => `LOGTILLER_${option.replace(/\.|(?=[A-Z])/g, "_").toUpperCase()}`;

const VARIABLES = OPTIONS.flatMap(
  (option) => NESTED[option as keyof typeof NESTED]?.map((inner) => `${option}.${inner}`) ?? option,
).map(variableOf);

function refuse(message: string): never {
  throw new TypeError(`startAgent: ${message}`);
}

/** A misspelt limit would otherwise leave the application open without a word. */
function refuseUnknown(given: unknown, known: readonly string[], name: string): void {
  if (typeof given !== "object" || given === null || Array.isArray(given)) refuse(`${name} must be an object.`);
  for (const key of Object.keys(given)) {
    if (!known.includes(key)) refuse(`"${key}" is not among ${name}.${suggest(key, known)}`);
  }
}

function text(value: unknown, name: string, longest: number, fallback?: string): string {
  const variable = variableOf(name);
  if (value != null && typeof value !== "string") refuse(`"${name}" must be text.`);
  const found = value?.trim() || textVariable(variable) || fallback;
  if (found === undefined) refuse(`give the option "${name}", or set ${variable}.`);
  return found.length <= longest ? found : refuse(`"${name}" has more than ${longest} characters.`);
}

function list<Item>(value: readonly Item[] = [], name: string, kind: string, fits: (item: unknown) => unknown): Item[] {
  return Array.isArray(value) && value.every(fits) ? [...value] : refuse(`"${name}" must be a list of ${kind}.`);
}

const texts = (value: readonly string[] | undefined, name: string) =>
  list(
    value ?? listVariable(variableOf(name)),
    name,
    "texts, none of them empty",
    (item) => typeof item === "string" && item !== "",
  );

function amount(given: number | undefined, name: string, least: number, fallback: number): number {
  const value = given ?? numberVariable(variableOf(name)) ?? fallback;
  return Number.isSafeInteger(value) && value >= least
    ? value
    : refuse(`"${given === undefined ? variableOf(name) : name}" must be a whole number, at least ${least}.`);
}

function flag(value: boolean | undefined, name: string): boolean | undefined {
  if (value !== undefined && typeof value !== "boolean") refuse(`"${name}" must be true or false.`);
  return value ?? flagVariable(variableOf(name));
}

function naming(value: string | undefined): AgentSettings["names"] {
  const names = text(value, "names", 100, "loggers").toLowerCase();
  return names === "loggers" || names === "files"
    ? names
    : refuse(`"names" must be "loggers" or "files", not "${names}".`);
}

function crashFolder(value: string | false | undefined): AgentSettings["lastWordsFolder"] {
  const variable = textVariable(variableOf("lastWordsFolder"));
  const folder = value ?? (variable?.toLowerCase() === "false" ? false : variable);
  if (folder && typeof folder !== "string") refuse('"lastWordsFolder" must be a path or false.');
  return folder === false ? false : folder ? resolve(folder) : undefined;
}

function serverUrl(address: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^(?:http|ws)s?:$/.test(url.protocol)) refuse('"url" must look like "https://logs.example.com".');
  return new URL(`${url.origin.replace(/^ws/, "http")}${url.pathname.replace(/\/*$/, "/")}`);
}

/** Either can turn the agent off, so that the variable also works on a program that sets the option. */
export function isEnabled(options: AgentOptions): boolean {
  refuseUnknown(options, OPTIONS, "the options");
  const isBuild = process.env.NEXT_PHASE === "phase-production-build";
  return flag(options.enabled, "enabled") !== false && flag(undefined, "enabled") !== false && !isBuild;
}

/** @throws TypeError that names the option or variable at fault. */
export function resolveOptions(options: AgentOptions): AgentSettings {
  refuseUnknown(options, OPTIONS, "the options");
  refuseMisspelt(VARIABLES);
  const { buffer = {}, redact = {} } = options;
  refuseUnknown(buffer, NESTED.buffer, 'the options of "buffer"');
  refuseUnknown(redact, NESTED.redact, 'the options of "redact"');
  const bridges = list(options.bridges, "bridges", "bridges, such as pinoBridge(logger)", factoryOf);
  const patterns = redact.patterns ?? patternsVariable(variableOf("redact.patterns"));
  const knownVersion = (otelServiceVersion() ?? applicationPackage().version)?.slice(0, 100) ?? "";

  return {
    url: serverUrl(text(options.url, "url", 2000, "http://127.0.0.1:7070")),
    token: text(options.token, "token", 1000),
    service: text(options.service, "service", 100, otelServiceName()),
    environment: text(options.environment, "environment", 100, "default"),
    applicationVersion: text(options.applicationVersion, "applicationVersion", 100, knownVersion) || undefined,
    names: naming(options.names),
    sources: bridges.flatMap((bridge) => factoryOf(bridge) ?? []),
    maxEvents: amount(buffer.maxEvents, "buffer.maxEvents", 1, 10_000),
    maxBytes: amount(buffer.maxBytes, "buffer.maxBytes", LIMITS.eventBytes, 16 * 1024 * 1024),
    secretKeys: texts(redact.keys, "redact.keys"),
    secretPatterns: list(patterns, "redact.patterns", "regular expressions", types.isRegExp),
    policy: {
      readOnly: flag(options.readOnly, "readOnly") ?? false,
      lockedLoggers: texts(options.lockedLoggers, "lockedLoggers"),
      hiddenLoggers: texts(options.hiddenLoggers, "hiddenLoggers"),
      allowedFolders: texts(options.allowedFolders, "allowedFolders").map((path) => resolve(path)),
      allowedDestinations: texts(options.allowedDestinations, "allowedDestinations"),
    },
    lastWordsFolder: crashFolder(options.lastWordsFolder),
  };
}
