import type { Statement } from "@logtiller/shared/api/statements";

/** A row of the statements, or the statement of one event, which has no counts. */
export type ControlledStatement =
  Statement | Pick<Statement, "id" | "text" | "service" | "logger" | "level" | "levelValue">;

export interface ControlRequest {
  statement: ControlledStatement;
  /** What the dialog offers first. */
  choice: "mute" | "limit" | "enable";
}
