import type { ErrorInfo } from "@logtiller/shared/values";
import { cleanText } from "../../../lib/clean-text.ts";
import { Fields, propertyFields } from "./fields.tsx";
import { Highlighted } from "./highlighted.tsx";

const FRAME = /^\s+at /;
const FOREIGN_FRAME = /node_modules|[( ]node:|<anonymous>\)?$|^\s+at (?:System|Microsoft)\./;

interface ErrorChainProps {
  error: ErrorInfo;
  /** How it belongs to the error above it. */
  relation?: string;
}

/** An error with its stack, then each member of an `AggregateError`, then its cause. */
export function ErrorChain({ error, relation }: ErrorChainProps) {
  const lines = cleanText(error.stack ?? "").split("\n");
  const firstFrame = lines.findIndex((line) => FRAME.test(line));
  const title = cleanText(error.name ? `${error.name}: ${error.message}` : error.message);
  // A stack usually opens with the name and message, but not in every runtime, nor once the message has been changed.
  const opening = lines.slice(0, firstFrame < 0 ? undefined : firstFrame).join("\n");
  const heading = opening.includes(cleanText(error.message)) && opening ? opening : `${title}\n${opening}`.trimEnd();
  const frames = firstFrame < 0 ? [] : lines.slice(firstFrame);
  return (
    <div className="flex flex-col gap-1.5">
      <div className="wrap-anywhere whitespace-pre-wrap border-danger/40 border-l-2 pl-2.5 leading-5">
        <p className="font-semibold text-danger">
          {relation && <span className="font-medium font-sans text-muted">{relation} </span>}
          <Highlighted text={heading} />
        </p>
        {frames.map((frame, index) => (
          <p key={index} className={`pl-8 -indent-4 ${FOREIGN_FRAME.test(frame) ? "text-faint" : "text-ink"}`}>
            <Highlighted text={frame.trim()} />
          </p>
        ))}
        {error.properties && <Fields fields={propertyFields(error.properties, relation ? null : "error.")} />}
      </div>
      {error.errors?.map((member, index, all) => (
        <div key={index} className="pl-4">
          <ErrorChain error={member} relation={`${index + 1} of ${all.length}`} />
        </div>
      ))}
      {error.cause && <ErrorChain error={error.cause} relation="Caused by" />}
    </div>
  );
}
