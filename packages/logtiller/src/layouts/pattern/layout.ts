import type { LayoutType } from "../../core/components.ts";
import { HEADER_AND_FOOTER_OPTIONS, type HeaderAndFooter } from "../header-footer.ts";
import { compilePattern } from "./compile.ts";
import { converterOfType, knownConverters } from "./converters.ts";
import { PatternError } from "./parse.ts";

export interface PatternOptions extends HeaderAndFooter {
  readonly conversionPattern: string;
  readonly ignoresException?: boolean;
  readonly converters?: readonly { readonly name: string; readonly type: string }[];
}

export const patternLayout: LayoutType<PatternOptions> = {
  type: "Pattern",
  aliases: ["DynamicPattern"],
  description: "Text from a conversion pattern, such as %date %-5level %logger - %message%newline.",
  options: {
    conversionPattern: { type: "string", default: "%message%newline", aliases: ["pattern"] },
    ...HEADER_AND_FOOTER_OPTIONS,
    ignoresException: { type: "boolean", description: "False keeps the appender from adding the error." },
    converters: {
      type: "list",
      aliases: ["converter"],
      description: "Other names for registered converters, in this pattern alone.",
      fields: { name: { type: "string", required: true }, type: { type: "string", required: true } },
    },
  },
  create({ conversionPattern, header, footer, ignoresException, converters = [] }) {
    const known = knownConverters();
    for (const { name, type } of converters) {
      const converter = converterOfType(type) ?? known.get(name);
      if (!converter || name === "") throw new PatternError(`No converter is registered for "${name}" (${type}).`);
      known.set(name, converter);
    }
    const layout = compilePattern(conversionPattern, known);
    return { ...layout, header, footer, rendersError: layout.rendersError || ignoresException === false };
  },
};
