/** Describes one option of an appender, layout or filter. Drives validation, masking and the console's forms. */
export interface OptionSpec {
  /**
   * `size` is bytes, or text such as "10MB". `object` and `list` hold `fields`; a `list` without fields holds text.
   * `layout`, `filter` and `evaluator` hold a nested component. `code` is a value that only code can supply.
   */
  readonly type:
    | "string"
    | "integer"
    | "boolean"
    | "level"
    | "enum"
    | "size"
    | "object"
    | "list"
    | "layout"
    | "filter"
    | "evaluator"
    | "code";
  readonly description?: string;
  readonly required?: boolean;
  readonly default?: string | number | boolean;
  /** The choices of an `enum`, matched in any letter case. */
  readonly values?: readonly string[];
  readonly min?: number;
  readonly max?: number;
  readonly fields?: OptionSpecs;
  /** Other names that configuration files use, such as `mapping` for one entry of the list `mappings`. */
  readonly aliases?: readonly string[];
  /** This `layout` may be given as plain text, which is its conversion pattern. */
  readonly takesPattern?: boolean;
  /** Never leaves the process. */
  readonly secret?: boolean;
}

export type OptionSpecs = Readonly<Record<string, OptionSpec>>;

/** Stands in for a secret option's value. */
export const MASK = "********";
