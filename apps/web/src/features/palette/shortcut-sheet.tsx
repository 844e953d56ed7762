import type { ReactNode } from "react";
import { Kbd } from "../../ui/badge.tsx";
import { Dialog } from "../../ui/dialog.tsx";

const MODIFIER = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘" : "Ctrl";

const KEYS: [keys: string[], does: string][] = [
  [[`${MODIFIER} K`], "Command palette"],
  [["/", `${MODIFIER} F`], "Search events"],
  [["f"], "Follow or pause"],
  [["j", "k"], "Next or previous event"],
  [["g", "G"], "First or last event"],
  [["e", "Enter"], "Open or close the event"],
  [["x"], "Show it in context"],
  [["c"], "Copy it"],
  [["s"], "Save as capture"],
  [["u"], "Local time or UTC"],
  [["w"], "Wrap long lines"],
  [["t"], "Filter the logger tree"],
  [["l"], "Change the logger's level"],
  [["r"], "Reset it, in the tree"],
  [["!"], "Its errors, in the tree"],
  [["?"], "This sheet"],
];

const SYNTAX: [example: string, finds: string][] = [
  ["card declined", "Both words, in any case"],
  ['"card declined"', "The exact phrase"],
  ["-healthz", "Without this word"],
  ["(cart OR order) slow", "Either, and another"],
  ["level>=warn", "This level and above"],
  ["logger:shop.payments", "With its descendants"],
  ["instance:web-1", "Ids that start so"],
  ["userId:u7", "A property's value"],
  ["order.total>100", "A nested number"],
  ["/time(d )?out/i", "A regular expression"],
  ["since:5m", "The last five minutes"],
];

export function ShortcutSheet({ onClose }: { onClose(): void }) {
  return (
    <Dialog size="md" title="Shortcuts and search syntax" onClose={onClose}>
      <div className="grid gap-x-10 gap-y-5 sm:grid-cols-[2fr_3fr]">
        <Column title="Keyboard">
          {KEYS.map(([keys, does]) => (
            <Pair key={does} term={does}>
              {keys.map((key) => (
                <Kbd key={key}>{key}</Kbd>
              ))}
            </Pair>
          ))}
        </Column>
        <Column title="Search">
          {SYNTAX.map(([example, finds]) => (
            <Pair key={example} term={<code className="font-mono text-xs">{example}</code>}>
              {finds}
            </Pair>
          ))}
        </Column>
      </div>
    </Dialog>
  );
}

function Column({ title, children }: { title: string; children: ReactNode }) {
  return (
    <div>
      <h3 className="mb-1 border-b pb-1 font-medium text-faint text-xs">{title}</h3>
      <dl>{children}</dl>
    </div>
  );
}

function Pair({ term, children }: { term: ReactNode; children: ReactNode }) {
  return (
    <div className="flex min-h-7 items-center justify-between gap-3">
      <dt>{term}</dt>
      <dd className="flex shrink-0 gap-1 text-muted">{children}</dd>
    </div>
  );
}
