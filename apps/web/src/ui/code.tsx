import { Check, Copy } from "lucide-react";
import { useEffect, useState } from "react";
import { copyText } from "../lib/clipboard.ts";
import { cx } from "../lib/cx.ts";
import { IconButton } from "./button.tsx";
import { toast } from "./toast.tsx";

const CONFIRMATION_MS = 1500;

export function CopyButton({ text, label = "Copy", className }: { text: string; label?: string; className?: string }) {
  const [copied, setCopied] = useState(false);
  useEffect(() => {
    if (!copied) return;
    const timer = setTimeout(() => setCopied(false), CONFIRMATION_MS);
    return () => clearTimeout(timer);
  }, [copied]);
  const copy = async () => {
    if (await copyText(text)) setCopied(true);
    else toast.error("The browser refused to copy", "Select the text and copy it yourself.");
  };
  return (
    <IconButton label={copied ? "Copied" : label} size="icon-sm" className={className} onClick={copy}>
      {copied ? <Check className="text-success" /> : <Copy />}
    </IconButton>
  );
}

export function CodeBlock({ label, text, className }: { label: string; text: string; className?: string }) {
  return (
    <figure aria-label={label} className="flex min-w-0 items-start rounded-md border bg-sunken">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
      <pre tabIndex={0} className={cx("min-w-0 flex-1 overflow-auto p-3 font-mono text-xs leading-5", className)}>
        {text}
      </pre>
      <CopyButton text={text} label={`Copy ${label}`} className="m-2.5 ml-1" />
    </figure>
  );
}
