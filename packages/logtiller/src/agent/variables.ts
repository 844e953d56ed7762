/** An empty variable counts as unset, since that is how container tools pass on one that is missing. */
export const textVariable = (name: string): string | undefined => process.env[name]?.trim() || undefined;

function refuse(name: string, wanted: string): never {
  throw new TypeError(`${name} must be ${wanted}, not "${textVariable(name)}".`);
}

/** @throws TypeError */
export function flagVariable(name: string): boolean | undefined {
  const text = textVariable(name);
  if (text === undefined) return undefined;
  if (/^(?:true|1|yes|on)$/i.test(text)) return true;
  return /^(?:false|0|no|off)$/i.test(text) ? false : refuse(name, "true or false");
}

/** @throws TypeError */
export function numberVariable(name: string): number | undefined {
  const text = textVariable(name);
  if (text === undefined) return undefined;
  return /^\d+$/.test(text) ? Number(text) : refuse(name, "a whole number");
}

function jsonList(text: string): string[] | undefined {
  try {
    const list: unknown = JSON.parse(text);
    return Array.isArray(list) && list.every((item) => typeof item === "string") ? list : undefined;
  } catch {
    return undefined;
  }
}

/** Separated by commas, or a JSON array for items that have one. @throws TypeError */
export function listVariable(name: string): string[] | undefined {
  const text = textVariable(name);
  if (text === undefined) return undefined;
  if (/^\[\s*["'\]]/.test(text)) return jsonList(text) ?? refuse(name, "a list with commas, or a JSON array of texts");
  return text.split(",").flatMap((item) => item.trim() || []);
}

/** One regular expression or a JSON array of them, each bare or as `/pattern/flags`. @throws TypeError */
export function patternsVariable(name: string): RegExp[] | undefined {
  const text = textVariable(name);
  if (text === undefined) return undefined;
  const wanted = "a regular expression, or a JSON array of them";
  // A list that JSON cannot read would otherwise pass for a character class, and hide nothing that was meant.
  const sources = /^\[\s*"/.test(text) ? (jsonList(text) ?? refuse(name, `${wanted} (double each backslash)`)) : [text];
  return sources.map((source) => {
    const [, body = source, flags] = /^\/(.+)\/([a-z]*)$/s.exec(source) ?? [];
    try {
      return new RegExp(body, flags);
    } catch {
      return refuse(name, wanted);
    }
  });
}

/** A limit whose variable is misspelt would leave the application open without a word. @throws TypeError */
export function refuseMisspelt(known: readonly string[]): void {
  const outline = (name: string) => name.toUpperCase().replace(/_|S$/g, "");
  for (const name of Object.keys(process.env)) {
    const meant =
      /^logtiller/i.test(name) && !known.includes(name) && known.find((each) => outline(each) === outline(name));
    if (meant && process.env[meant] === undefined)
      throw new TypeError(`${name} is not a setting. Did you mean ${meant}?`);
  }
}
