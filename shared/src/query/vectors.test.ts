import { describe, expect, test } from "vitest";
import vectors from "../../vectors/query.json";
import { compileQuery } from "./match.ts";
import { parseQuery } from "./parse.ts";
import { compileRegex, parseCheckedQuery } from "./re2.ts";

describe.each([
  ["the browser", parseQuery],
  ["the server", parseCheckedQuery],
])("%s", (_, parse) => {
  test.each(vectors.parse)("reads $text", ({ text, query }) => {
    expect(parse(text)).toEqual(query);
  });

  test.each(vectors.mistakes)("points at the mistake in $text", ({ text, start, end }) => {
    expect(() => parse(text)).toThrow(expect.objectContaining({ name: "QueryError", start, end }));
  });
});

test.each(vectors.match)("matching: $name", ({ query, matches, misses }) => {
  const predicate = compileQuery(query, { ...vectors.context, compileRegex });
  const matching = [...matches, ...misses].filter((fields) => predicate({ ...vectors.event, ...fields }));
  expect(matching).toEqual(matches);
});
