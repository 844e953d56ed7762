import type { ApiLogger, LoggerList } from "@logtiller/shared/api/loggers";
import { type LoggerName, parentName } from "@logtiller/shared/logger-names";
import type { Library } from "@logtiller/shared/protocol/tree";

export interface LoggerNode {
  readonly name: LoggerName;
  readonly parent: LoggerNode | undefined;
  readonly depth: number;
  /** Absent where only the names of descendants imply the logger. */
  reported: ApiLogger | undefined;
  readonly children: LoggerNode[];
  /** On the root: the roots of the libraries after the first, which stand in its place for their own loggers. */
  readonly libraryRoots?: ReadonlyMap<string | undefined, LoggerNode>;
}

export interface LoggerTree {
  readonly root: LoggerNode;
  readonly nodes: ReadonlyMap<LoggerName, LoggerNode>;
}

const rootNode = (reported?: ApiLogger): LoggerNode => ({
  name: null,
  parent: undefined,
  depth: 0,
  reported,
  children: [],
});

export function buildTree({ loggers, libraries }: Pick<LoggerList, "loggers" | "libraries">): LoggerTree {
  const libraryRoots = new Map(libraries.map(({ name, root }) => [name, rootNode(root)]));
  const root: LoggerNode = { ...rootNode(), libraryRoots };
  const nodes = new Map<LoggerName, LoggerNode>([[null, root]]);
  const reach = (name: LoggerName): LoggerNode => {
    const known = nodes.get(name);
    if (known) return known;
    const parent = reach(parentName(name as string));
    const node = { name, parent, depth: parent.depth + 1, reported: undefined, children: [] };
    parent.children.push(node);
    nodes.set(name, node);
    return node;
  };
  for (const logger of loggers) reach(logger.name).reported = logger;
  return { root, nodes };
}

/** The node of that name, or one that stands where a logger of that name would. */
export function nodeNamed(tree: LoggerTree, name: LoggerName): LoggerNode {
  const known = tree.nodes.get(name);
  if (known) return known;
  const parent = nodeNamed(tree, parentName(name as string));
  return { name, parent, depth: parent.depth + 1, reported: undefined, children: [] };
}

/** The node itself, then each ancestor that it inherits from: those of its own library. */
export function ancestry(node: LoggerNode): LoggerNode[] {
  const { library } = stateOf(node);
  const found: LoggerNode[] = [];
  for (let at: LoggerNode | undefined = node; at; at = at.parent) {
    const libraryRoot = at.libraryRoots?.get(library);
    if (libraryRoot) found.push(libraryRoot);
    else if (!at.reported || at.reported.library === library) found.push(at);
  }
  return found;
}

/** What the instances report, or for a logger that none has, what it would inherit. */
export function stateOf(node: LoggerNode): ApiLogger {
  if (node.reported) return node.reported;
  const above = node.parent && stateOf(node.parent);
  return {
    name: node.name,
    library: above?.library,
    configuredLevel: null,
    effectiveLevel: above?.effectiveLevel ?? "OFF",
    consoleLevel: above?.consoleLevel,
    additivity: true,
    appenders: [],
    locked: above?.locked,
    hidden: above?.hidden,
  };
}

export const hasOwnLevel = ({ reported }: LoggerNode) => Boolean(reported?.overrideLevel ?? reported?.configuredLevel);

/** The node whose level this one has. */
export const levelSource = (node: LoggerNode) => ancestry(node).find(hasOwnLevel);

/** The node, and the descendants that a level set on it would reach. */
export function inheritors(node: LoggerNode, libraries: readonly Library[] = []): LoggerNode[] {
  const found = [node];
  // A level on any other logger is given to every library that has loggers below it.
  const follows = (library: string) => libraries.some(({ name, followsRoot }) => name === library && followsRoot);
  const cutOff = (child: LoggerNode) => {
    const { library, levelYields, overrideLevel } = child.reported ?? {};
    return (
      (hasOwnLevel(child) && (!levelYields || overrideLevel)) || (node.name === null && library && !follows(library))
    );
  };
  for (const { children } of found) {
    for (const child of children) if (!cutOff(child)) found.push(child);
  }
  return found;
}

/** The last part of the name. */
export function segmentOf({ name, parent }: LoggerNode): string | null {
  return name === null || !parent || parent.name === null ? name : name.slice(parent.name.length + 1);
}
