import { type Completion, type Completions, completeQuery } from "@logtiller/shared/query/complete";
import { Search, X } from "lucide-react";
import { type KeyboardEvent, memo, type RefObject, useEffect, useId, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { Kbd } from "../../../ui/badge.tsx";
import { Button } from "../../../ui/button.tsx";
import { Input } from "../../../ui/input.tsx";
import { Spinner } from "../../../ui/states.tsx";
import type { Search as EventSearch } from "../scope.ts";
import type { EventFeed } from "../stream/event-feed.ts";
import { findMistake, type Mistake, refusedMistake } from "./mistake.ts";
import { Suggestions } from "./suggestions.tsx";
import { useVocabulary } from "./use-vocabulary.ts";

const TYPING_PAUSE_MS = 400;
const TEXT = "pr-8 pl-7 font-mono text-xs pointer-coarse:text-[16px]";

interface QueryBoxProps {
  ref: RefObject<HTMLInputElement | null>;
  search: EventSearch;
  feed: EventFeed;
  busy: boolean;
  /** Why the search in the URL failed. */
  error: Error | undefined;
  onSearch(q: string, options: { push: boolean }): void;
}

/** Searches when typing pauses, completes names, and underlines a mistake where it is. */
export const QueryBox = memo(function QueryBox({ ref, search, feed, busy, error, onSearch }: QueryBoxProps) {
  const id = useId();
  const [draft, setDraft] = useState({ text: search.q, basedOn: search.q });
  const [focused, setFocused] = useState(false);
  const [completions, setCompletions] = useState<Completions>();
  const [active, setActive] = useState(-1);
  const [typo, setTypo] = useState<Mistake>();
  const [scrolled, setScrolled] = useState(0);
  const pause = useRef<ReturnType<typeof setTimeout>>(undefined);
  /** Continuous typing makes one entry in the browser's history. */
  const typing = useRef(false);
  const words = useVocabulary(search, () => feed.getState().rows, focused);

  if (draft.basedOn !== search.q) {
    setDraft({ text: draft.text.trim() === search.q ? draft.text : search.q, basedOn: search.q });
    setTypo(undefined);
  }
  useEffect(() => () => clearTimeout(pause.current), []);

  const { text } = draft;
  const mistake = typo ?? (text.trim() === search.q ? refusedMistake(error) : undefined);
  const items = (!mistake && completions?.items) || [];

  const submit = (value: string) => {
    clearTimeout(pause.current);
    const found = findMistake(value, words().levels);
    setTypo(found);
    if (found || value.trim() === search.q) return;
    onSearch(value.trim(), { push: !typing.current });
    typing.current = true;
  };
  const offer = (next?: Completions) => {
    setCompletions(next);
    setActive(-1);
  };
  const edit = (value: string, cursor: number) => {
    setDraft({ ...draft, text: value });
    setTypo(undefined);
    const next = completeQuery(value, cursor, words().vocabulary);
    const inTerm = /\S/.test(value.charAt(cursor - 1));
    const typed = value.slice(next.start, next.end);
    offer(inTerm ? next : undefined);
    clearTimeout(pause.current);
    // A half-typed name would match nothing, so no search runs yet.
    const isValue = next.items.some(({ kind }) => kind !== "field" && kind !== "property");
    const unfinished = isValue ? !next.items.some(({ label }) => label === typed) : /[:=<>-]$/.test(value);
    if (!unfinished) pause.current = setTimeout(() => submit(value), TYPING_PAUSE_MS);
  };
  const pick = ({ insert }: Completion) => {
    const head = text.slice(0, completions?.start) + insert;
    const tail = text.slice(completions?.end);
    flushSync(() => edit(head + (insert.endsWith(" ") ? tail.trimStart() : tail), head.length));
    ref.current?.setSelectionRange(head.length, head.length);
  };

  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>) => {
    const { key, currentTarget: input } = event;
    if (event.nativeEvent.isComposing) return;
    const chosen = key === "Enter" ? items[active] : key === "Tab" && !event.shiftKey && items[Math.max(active, 0)];
    if (chosen) pick(chosen);
    else if (key === "Enter") {
      offer();
      if (text.trim() === search.q && !busy) void feed.start();
      submit(text);
      typing.current = false;
    } else if (key === "ArrowDown" || key === "ArrowUp") {
      if (items.length === 0) offer(completeQuery(text, input.selectionStart ?? 0, words().vocabulary));
      else setActive(key === "ArrowDown" ? (active + 1) % items.length : (active > 0 ? active : items.length) - 1);
    } else if (key === "Escape") {
      if (items.length > 0) offer();
      else input.blur();
    } else {
      if (["ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) offer();
      return;
    }
    event.preventDefault();
  };

  return (
    <search className="min-w-0 flex-1 basis-64">
      <div className="relative flex items-center">
        <span className="pointer-events-none absolute left-2 text-faint">{busy ? <Spinner /> : <Search />}</span>
        <Input
          ref={ref}
          role="combobox"
          aria-label="Search events"
          aria-autocomplete="list"
          aria-expanded={items.length > 0}
          aria-controls={items.length > 0 ? id : undefined}
          aria-activedescendant={active < 0 ? undefined : `${id}-${active}`}
          aria-invalid={mistake && true}
          aria-describedby={mistake && `${id}-mistake`}
          autoCapitalize="off"
          enterKeyHint="search"
          placeholder="Search: timeout level>=warn userId:u7"
          className={`w-full text-ellipsis ${TEXT}`}
          value={text}
          onChange={({ target }) => edit(target.value, target.selectionStart ?? target.value.length)}
          onKeyDown={onKeyDown}
          onScroll={(event) => setScrolled(event.currentTarget.scrollLeft)}
          onClick={() => offer()}
          onFocus={() => setFocused(true)}
          onBlur={() => {
            setFocused(false);
            offer();
            typing.current = false;
          }}
        />
        {mistake && <Underline text={text} mistake={mistake} scrolled={scrolled} />}
        {text ? (
          <Button
            variant="ghost"
            size="icon-sm"
            aria-label="Clear the search"
            className="absolute right-0.5"
            onClick={() => {
              edit("", 0);
              submit("");
              ref.current?.focus();
            }}
          >
            <X />
          </Button>
        ) : (
          <Kbd className="pointer-events-none absolute right-1.5 pointer-coarse:hidden">/</Kbd>
        )}
        {items.length > 0 && <Suggestions id={id} items={items} active={active} onPick={pick} />}
      </div>
      {mistake && (
        <p id={`${id}-mistake`} role="alert" className="wrap-anywhere mt-1 text-danger text-xs">
          {mistake.message}
        </p>
      )}
    </search>
  );
});

/** An invisible copy of the text lies over the box, since an input cannot style a part of its own. */
function Underline({ text, mistake, scrolled }: { text: string; mistake: Mistake; scrolled: number }) {
  return (
    <div aria-hidden className={`pointer-events-none absolute inset-px flex ${TEXT}`}>
      <div className="flex items-center overflow-hidden whitespace-pre text-transparent">
        <span style={{ marginLeft: -scrolled }}>{text.slice(0, mistake.start)}</span>
        <u className="rounded-xs bg-danger/15 decoration-danger decoration-wavy underline-offset-3">
          {text.slice(mistake.start, mistake.end)}
        </u>
      </div>
    </div>
  );
}
