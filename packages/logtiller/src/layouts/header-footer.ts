import type { OptionSpecs } from "@logtiller/shared/options";

/** The literal text around an appender's output. */
export interface HeaderAndFooter {
  readonly header?: string;
  readonly footer?: string;
}

export const HEADER_AND_FOOTER_OPTIONS: OptionSpecs = {
  header: { type: "string", description: "Written when the appender opens." },
  footer: { type: "string", description: "Written when the appender closes." },
};
