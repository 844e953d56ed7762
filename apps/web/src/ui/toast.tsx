import { CircleAlert, CircleCheck, TriangleAlert, X } from "lucide-react";
import { Toast as Radix } from "radix-ui";
import { useEffect } from "react";
import { createStore, useStore } from "../lib/store.ts";
import { Button } from "./button.tsx";

const MOST_SHOWN = 3;

const KINDS = {
  success: { icon: <CircleCheck className="mt-0.75 text-success" />, durationMs: 4000 },
  warning: { icon: <TriangleAlert className="mt-0.75 text-warning" />, durationMs: 10_000 },
  error: { icon: <CircleAlert className="mt-0.75 text-danger" />, durationMs: 15_000 },
};

interface Message {
  id: number;
  kind: keyof typeof KINDS;
  title: string;
  detail?: string;
}

const messages = createStore<Message[]>([]);
let lastId = 0;

const show = (kind: Message["kind"]) => (title: string, detail?: string) =>
  messages.set([...messages.get(), { id: ++lastId, kind, title, detail }].slice(-MOST_SHOWN));

export const toast = { success: show("success"), warning: show("warning"), error: show("error") };

/** Call this when something opens over the page, so that old success messages do not cover its buttons. */
export function useClearedOfSuccesses(): void {
  useEffect(() => messages.set(messages.get().filter(({ kind }) => kind !== "success")), []);
}

export function Toaster() {
  return (
    <Radix.Provider>
      {useStore(messages).map(({ id, kind, title, detail }) => (
        <Radix.Root
          key={id}
          duration={KINDS[kind].durationMs}
          onOpenChange={() => messages.set(messages.get().filter((message) => message.id !== id))}
          className="floating flex items-start gap-2 py-2.5 pr-2 pl-3"
        >
          {KINDS[kind].icon}
          <div className="wrap-anywhere min-w-0 flex-1">
            <Radix.Title className="font-medium">{title}</Radix.Title>
            {detail && <Radix.Description className="text-muted text-xs">{detail}</Radix.Description>}
          </div>
          <Radix.Close asChild>
            <Button variant="ghost" size="icon-sm" aria-label="Dismiss" className="-my-0.5">
              <X />
            </Button>
          </Radix.Close>
        </Radix.Root>
      ))}
      <Radix.Viewport className="fixed right-3 bottom-3 z-60 flex w-88 max-w-[calc(100vw-1.5rem)] flex-col gap-2 outline-none" />
    </Radix.Provider>
  );
}
