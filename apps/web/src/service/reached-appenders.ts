import { ancestry, type LoggerNode } from "./logger-tree.ts";

export interface ReachedAppender {
  name: string;
  /** The logger that it is attached to. */
  from: LoggerNode;
}

/** The appenders that are offered a logger's events: its own, then its ancestors', up to a break in additivity. */
export function reachedAppenders(node: LoggerNode): ReachedAppender[] {
  const reached: ReachedAppender[] = [];
  for (const from of ancestry(node)) {
    if (!from.reported) continue;
    reached.push(...from.reported.appenders.map((name) => ({ name, from })));
    if (!from.reported.additivity) break;
  }
  return reached;
}
