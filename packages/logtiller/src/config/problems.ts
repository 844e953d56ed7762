/** Keys from the top of a configuration down to one value. */
export type Path = readonly (string | number)[];

export interface Problem {
  readonly path: Path;
  readonly message: string;
}

export function describeProblem({ path, message }: Problem): string {
  return path.length > 0 ? `${path.join(".")}: ${message}` : message;
}

/** A configuration was refused, and nothing has changed. The message names each problem and where it is. */
export class ConfigurationError extends Error {
  override readonly name: string = "ConfigurationError";
}

/** @throws ConfigurationError if there is any problem. */
export function refuseProblems(problems: readonly Problem[]): void {
  if (problems.length > 0) throw new ConfigurationError(problems.map(describeProblem).join("\n"));
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min((next[j] ?? 0) + 1, (row[j + 1] ?? 0) + 1, (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[b.length] ?? 0;
}

const CHOICES_LISTED = 8;

/** ` Did you mean "…"?` for a near candidate. When none is near, the choices if they are few, else the nearest. */
export function suggest(name: string, candidates: readonly string[]): string {
  const typed = name.slice(0, 100).toLowerCase();
  const [nearest] = candidates
    .map((candidate) => ({ candidate, distance: editDistance(typed, candidate.slice(0, 100).toLowerCase()) }))
    .sort((a, b) => a.distance - b.distance);
  if (!nearest) return "";
  if (nearest.distance <= Math.max(2, typed.length / 2)) return ` Did you mean "${nearest.candidate}"?`;
  if (candidates.length <= CHOICES_LISTED) return ` The choices are ${candidates.join(", ")}.`;
  const within = candidates.filter((candidate) => typed.includes(candidate.toLowerCase()));
  return ` The nearest name is "${within.sort((a, b) => b.length - a.length)[0] ?? nearest.candidate}".`;
}
