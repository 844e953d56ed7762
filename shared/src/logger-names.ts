/** The root is `null`, because "root" and "" are ordinary names. */
export type LoggerName = string | null;

/** The name cut at its last dot: `a..b` → `a.` → `a` → the root, and `.a` → `""`. */
export function parentName(name: string): LoggerName {
  const dot = name.lastIndexOf(".");
  return dot < 0 ? null : name.slice(0, dot);
}

/** The logger itself, then each ancestor, ending with the root. */
export function lineage(name: LoggerName): LoggerName[] {
  const names = [name];
  for (let current = name; current !== null; ) {
    current = parentName(current);
    names.push(current);
  }
  return names;
}

/** Whether `name` is `ancestor` or one of its descendants. */
export function isWithin(name: LoggerName, ancestor: LoggerName): boolean {
  if (ancestor === null) return true;
  if (name === null || !name.startsWith(ancestor)) return false;
  return name.length === ancestor.length || name[ancestor.length] === ".";
}
