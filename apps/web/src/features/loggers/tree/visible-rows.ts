import type { LoggerName } from "@logtiller/shared/logger-names";
import type { LoggerNode, LoggerTree } from "../../../service/logger-tree.ts";

/** A tree opens as deep as fits in this many rows. */
const ROWS_OPEN_AT_FIRST = 250;
/** Natural order ("job2" before "job10") would slow down the filter in a larger tree than this. */
const MOST_COLLATED = 1000;

const collator = new Intl.Collator("en", { numeric: true });
const naturally = (a: LoggerNode, b: LoggerNode) => collator.compare(a.name as string, b.name as string);
const plainly = (a: LoggerNode, b: LoggerNode) => ((a.name as string) < (b.name as string) ? -1 : 1);
const sorted = new WeakSet<LoggerNode>();

function childrenInOrder(node: LoggerNode, tree: LoggerTree): LoggerNode[] {
  if (node.children.length > 1 && !sorted.has(node)) {
    node.children.sort(tree.nodes.size > MOST_COLLATED ? plainly : naturally);
    sorted.add(node);
  }
  return node.children;
}

export interface Row {
  readonly node: LoggerNode;
  /** Absent for a row with nothing under it. */
  readonly expanded: boolean | undefined;
  /** Its place among the siblings shown, from 1. */
  readonly position: number;
  readonly siblings: number;
}

/** Nodes above this depth are open until the user says otherwise. The root always is. */
export function openDepth({ root }: LoggerTree): number {
  let rows = 1;
  let depth = 0;
  for (let level = [root]; level.length > 0; level = level.flatMap((node) => node.children), depth++) {
    for (const node of level) rows += node.children.length;
    if (rows > ROWS_OPEN_AT_FIRST) return Math.max(depth, 1);
  }
  return Infinity;
}

export const filterWords = (filter: string) => filter.toLowerCase().split(/\s+/).filter(Boolean);

export function matchesWords(name: LoggerName, words: readonly string[]): boolean {
  const text = name?.toLowerCase();
  return text !== undefined && words.every((word) => text.includes(word));
}

/** The nodes that pass, with their ancestors: from the top, until there are `most`. */
export function keptNodes(tree: LoggerTree, passes: (node: LoggerNode) => boolean, most = Infinity): Set<LoggerNode> {
  const kept = new Set<LoggerNode>();
  const visit = (node: LoggerNode) => {
    const before = kept.size;
    for (const child of childrenInOrder(node, tree)) {
      if (kept.size >= most) break;
      visit(child);
    }
    if (kept.size > before || passes(node)) kept.add(node);
  };
  visit(tree.root);
  return kept;
}

/** The rows from top to bottom: of the whole tree, or of the `kept` nodes. */
export function visibleRows(tree: LoggerTree, isOpen: (node: LoggerNode) => boolean, kept?: Set<LoggerNode>): Row[] {
  const rows: Row[] = [];
  const isKept = (node: LoggerNode) => !kept || kept.has(node);
  const visit = (node: LoggerNode, index: number, siblings: readonly LoggerNode[]) => {
    const expanded = node.children.some(isKept) ? isOpen(node) : undefined;
    rows.push({ node, expanded, position: index + 1, siblings: siblings.length });
    if (expanded) childrenInOrder(node, tree).filter(isKept).forEach(visit);
  };
  [tree.root].filter(isKept).forEach(visit);
  return rows;
}
