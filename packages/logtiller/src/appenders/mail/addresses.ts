export interface Mailbox {
  /** As the configuration has it. */
  readonly written: string;
  readonly name: string;
  readonly address: string;
}

/** A comma or semicolon ends an entry, unless it is within quotes, angle brackets or a comment. */
const ENTRY = /(?:"(?:\\.|[^"\\])*"|<[^>]*>|\([^)]*\)|[^,;])+/g;
const ADDRESS = /^(?:"[^"]*"|[^\s@<>(),;:"]+)@[^\s@<>(),;"]+$/;

/** Reads a list such as `ops@example.com; "Lovelace, Ada" <ada@example.com>`. */
export function parseMailboxes(list = ""): Mailbox[] {
  const entries = (list.replace(/\s+/g, " ").match(ENTRY) ?? []).map((entry) => entry.trim()).filter(Boolean);
  return entries.map((written) => {
    const [, name = "", bracketed] = /^(.*)<([^<>]*)>/.exec(written) ?? [];
    // Without angle brackets, the address may have a group's name before it and a comment after it.
    const address = bracketed ?? written.replace(/^[^"@]*:|\([^)]*\)/g, "");
    return {
      written,
      name: name
        .trim()
        .replace(/^"(.*)"$/, "$1")
        .replace(/\\(.)/g, "$1"),
      address: address.trim(),
    };
  });
}

export const isAddress = ({ address }: Mailbox): boolean => ADDRESS.test(address);
