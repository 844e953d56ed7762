import { X } from "lucide-react";
import { Dialog as Radix } from "radix-ui";
import { type ReactNode, useState } from "react";
import { cx } from "../lib/cx.ts";
import { Button } from "./button.tsx";
import { useClearedOfSuccesses } from "./toast.tsx";

const WIDTHS = { sm: "max-w-md", md: "max-w-2xl", lg: "max-w-5xl" };

interface DialogProps {
  title: ReactNode;
  description?: ReactNode;
  size?: keyof typeof WIDTHS;
  onClose(): void;
  children: ReactNode;
}

/** Open for as long as it is rendered. Closing gives the focus back to what had it. */
export function Dialog({ title, description, size = "sm", onClose, children }: DialogProps) {
  const [opener] = useState(document.activeElement);
  useClearedOfSuccesses();
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 flex items-start justify-center overflow-y-auto bg-black/40 p-2 sm:p-6 sm:pt-[10vh]">
          <Radix.Content
            {...(description ? {} : { "aria-describedby": undefined })}
            onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
            className={cx("floating relative flex w-full min-w-0 flex-col gap-4 p-5", WIDTHS[size])}
          >
            <div className="pr-8">
              <Radix.Title className="wrap-anywhere font-semibold text-base">{title}</Radix.Title>
              {description && <Radix.Description className="mt-1 text-muted">{description}</Radix.Description>}
            </div>
            {children}
            <Radix.Close asChild>
              <Button variant="ghost" size="icon" aria-label="Close" className="absolute top-4 right-4">
                <X />
              </Button>
            </Radix.Close>
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

/** Cancel, then the given buttons. They come last in a dialog, and stay in sight while it scrolls. */
export function DialogActions({ children }: { children: ReactNode }) {
  return (
    <div className="sticky -bottom-2 -mx-5 -mb-5 flex flex-wrap justify-end gap-2 rounded-b-lg border-t bg-raised px-5 py-3 sm:-bottom-6">
      <Radix.Close asChild>
        <Button>Cancel</Button>
      </Radix.Close>
      {children}
    </div>
  );
}
