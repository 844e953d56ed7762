import type { LoggerList } from "@logtiller/shared/api/loggers";
import { useRef, useState } from "react";
import { loggerLabel } from "../../../lib/format.ts";
import { useNarrowScreen } from "../../../lib/media.ts";
import type { LoggerNode } from "../../../service/logger-tree.ts";
import { Popover, PopoverAnchor, PopoverContent } from "../../../ui/popover.tsx";
import { useClearedOfSuccesses } from "../../../ui/toast.tsx";
import { LevelMenu } from "./level-menu.tsx";

interface LevelPopoverProps {
  node: LoggerNode;
  list: LoggerList;
  /** The element that the menu is anchored to. */
  findAnchor(): Element | null;
  /** To the right of it, leaving the tree in sight. */
  beside: boolean;
  onClose(): void;
}

/** The page's one level menu. It stays where it opened, whatever becomes of the row beneath it. */
export function LevelPopover({ node, list, findAnchor, beside, onClose }: LevelPopoverProps) {
  const [opener] = useState(document.activeElement);
  useClearedOfSuccesses();
  const place = useRef<DOMRect>(undefined);
  const anchor = useRef({
    getBoundingClientRect() {
      place.current ??= findAnchor()?.getBoundingClientRect();
      return place.current ?? new DOMRect(0, 96);
    },
  });
  const content = useRef<HTMLDivElement>(null);
  return (
    <Popover open modal={useNarrowScreen()} onOpenChange={onClose}>
      <PopoverAnchor virtualRef={anchor} />
      <PopoverContent
        ref={content}
        side={beside ? "right" : "bottom"}
        align={beside ? "start" : "end"}
        alignOffset={beside ? -6 : 0}
        sideOffset={beside ? 8 : 4}
        aria-label={`Level of ${loggerLabel(node.name)}`}
        className="w-min max-sm:w-screen"
        data-sheet
        onOpenAutoFocus={(event) => {
          event.preventDefault();
          content.current?.querySelector<HTMLElement>("[data-suggested]")?.focus({ preventScroll: true });
        }}
        onCloseAutoFocus={() => {
          if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus();
        }}
      >
        <LevelMenu node={node} list={list} onDone={onClose} />
      </PopoverContent>
    </Popover>
  );
}
