export type Comparison = "=" | ">" | ">=" | "<" | "<=";

/** A parsed query, as it travels to agents. Text is as the user typed it; matching ignores letter case. */
export type Query =
  /** With no terms, matches every event. */
  | { type: "and"; terms: Query[] }
  | { type: "or"; terms: Query[] }
  | { type: "not"; term: Query }
  /** A substring of the message, the error or a property value. */
  | { type: "text"; text: string }
  /** RE2 syntax, over the same texts. */
  | { type: "regex"; pattern: string; ignoreCase: boolean }
  /** An agent whose library has a level called `name` uses its own value for it. */
  | { type: "level"; op: Comparison; name: string; value: number }
  /** The logger and its descendants. */
  | { type: "logger"; name: string }
  /** Instances whose id starts with this. */
  | { type: "instance"; id: string }
  /** The events of one statement. Only an agent with the capability `statements` knows it. */
  | { type: "statement"; id: string }
  /** `key` may be a dotted path. */
  | { type: "property"; key: string; op: Comparison; value: string }
  /** No older than this on the agent's clock. */
  | { type: "since"; milliseconds: number };

export const MATCH_ALL: Query = { type: "and", terms: [] };
