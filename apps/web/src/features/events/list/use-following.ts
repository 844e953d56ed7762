import { type RefObject, type UIEvent, useLayoutEffect, useRef, type WheelEvent } from "react";

/** Within this of its end, a list counts as scrolled to the end. */
const END_PX = 8;

export interface Following {
  active: boolean;
  pause(): void;
  resume(): void;
}

const distanceToEnd = (element: Element) => element.scrollHeight - element.clientHeight - element.scrollTop;

/**
 * Holds a list at its end while following, after each change of `layout`. Returns the handlers that pause when the
 * reader scrolls up or touches a row, and resume when a reader who only scrolled comes back to the end.
 */
export function useFollowing(
  scroller: RefObject<HTMLElement | null>,
  following: Following | undefined,
  layout: unknown[],
) {
  const active = following?.active ?? false;
  const lastTop = useRef(0);
  const resumesAtEnd = useRef(false);

  useLayoutEffect(() => {
    const element = scroller.current;
    if (!active || !element) return;
    element.scrollTop = element.scrollHeight;
    lastTop.current = element.scrollTop;
    resumesAtEnd.current = false;
  }, [scroller, active, ...layout]);

  const pauseToScroll = (element: Element) => {
    if (!active || element.scrollHeight <= element.clientHeight) return;
    resumesAtEnd.current = true;
    following?.pause();
  };
  return {
    // In a flood the next batch would undo the scroll before it was noticed, so the gesture itself pauses.
    onWheel: (event: WheelEvent) => event.deltaY < 0 && pauseToScroll(event.currentTarget),
    onPointerDown: ({ currentTarget }: UIEvent) => pauseToScroll(currentTarget),
    onClick: () => {
      resumesAtEnd.current = false;
    },
    onScrollCapture: ({ currentTarget: element }: UIEvent) => {
      const moved = element.scrollTop - lastTop.current;
      lastTop.current = element.scrollTop;
      const atEnd = distanceToEnd(element) <= END_PX;
      if (moved < 0 && !atEnd) pauseToScroll(element);
      else if (moved > 0 && atEnd && resumesAtEnd.current) following?.resume();
    },
  };
}
