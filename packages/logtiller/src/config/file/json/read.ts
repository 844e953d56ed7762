import type { Node, ParseError } from "jsonc-parser";
import { parseTree, visit } from "jsonc-parser/lib/esm/impl/parser.js";
import type { Path } from "../../problems.ts";
import { FILE_LIMITS } from "../limits.ts";
import { type FileReader, withNativeSeparators } from "../reader.ts";
import type { SourceText } from "../source.ts";

const BAD_ESCAPE = "A string has an unknown escape. Write a backslash as two.";

/** By jsonc-parser's `ParseErrorCode`. */
const REASONS: Readonly<Record<number, string>> = {
  1: "This is not JSON. Names and text go in straight double quotes.",
  3: "Expected a name in double quotes.",
  4: "Expected a value.",
  5: "Expected a colon.",
  6: "Expected a comma.",
  7: "Expected a closing }.",
  8: "Expected a closing ].",
  9: "Expected the end of the file.",
  10: "A comment is not closed.",
  12: "A string is not closed.",
  14: BAD_ESCAPE,
  15: BAD_ESCAPE,
  16: "A string holds a control character.",
};
/** For these, `null` plainly means none. For other options it is likely to be a template's missing value. */
const NONE_IF_NULL = /^(threshold|filters|layout|header|footer)$/i;
const NULL_ADVICE = new Map([
  ["maxsizerollbackups", " That is 0, which deletes a full file. Write -1 to keep them all."],
]);
const LENIENT = { allowTrailingComma: true };

/** Stops at the first mistake, and before the parser's recursion could run out of stack. */
function refuseMalformed(source: SourceText): void {
  let depth = 0;
  const enter = (offset: number) => {
    if (++depth > FILE_LIMITS.depth) throw source.errorAt(offset, `Values nest more than ${FILE_LIMITS.depth} deep.`);
  };
  const leave = () => void depth--;
  const onError = (code: ParseError["error"], offset: number) => {
    throw source.errorAt(offset, REASONS[code] ?? "This is not valid JSON.");
  };
  const visitor = { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave, onError };
  visit(source.text, visitor, LENIENT);
}

function toObject(node: Node, path: Path, reader: FileReader): Record<string, unknown> {
  const entries = new Map<string, unknown>();
  for (const { children: [name, value] = [], offset } of node.children ?? []) {
    const key = String(name?.value).trim();
    if (!value || (path.length === 0 && key === "$schema")) continue;
    if (entries.has(key)) reader.warn(offset, `"${key}" is given twice; the earlier one is ignored.`);
    reader.mark([...path, key], offset);
    if (
      value.type === "null" &&
      String(path[0]).toLowerCase() === "appenders" &&
      path.length > 1 &&
      !NONE_IF_NULL.test(key)
    ) {
      reader.warn(offset, `"${key}" is null, so its default applies.${NULL_ADVICE.get(key.toLowerCase()) ?? ""}`);
    }
    entries.set(key, toValue(value, [...path, key], reader));
  }
  return Object.fromEntries(entries);
}

function toValue(node: Node, path: Path, reader: FileReader): unknown {
  if (node.type === "object") return toObject(node, path, reader);
  if (node.type === "array") {
    return node.children?.map((item, index) => {
      reader.mark([...path, index], item.offset);
      return toValue(item, [...path, index], reader);
    });
  }
  if (node.type !== "string") return node.value;
  const option = String(path.at(-1));
  return withNativeSeparators(option, reader.expand(option, node.value, node.offset));
}

/**
 * A JSON file's plain configuration. Comments and trailing commas are allowed.
 * @throws FileError
 */
export function readJson(reader: FileReader): Record<string, unknown> {
  const { source } = reader;
  refuseMalformed(source);
  const top = parseTree(source.text, [], LENIENT);
  if (top?.type !== "object") throw source.errorAt(top?.offset ?? 0, 'Expected an object with "appenders" and "root".');
  return toObject(top, [], reader);
}
