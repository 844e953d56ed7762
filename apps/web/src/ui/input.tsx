import { Search } from "lucide-react";
import { type ComponentProps, cloneElement, type ReactElement, type ReactNode, useId } from "react";
import { cx } from "../lib/cx.ts";

/** The look of a text box. Phones zoom in on text under 16 px. */
export const CONTROL =
  "h-7 min-w-0 rounded-md border border-line-strong bg-raised px-2 text-ink shadow-control placeholder:text-faint disabled:opacity-50 aria-invalid:border-danger  pointer-coarse:h-9 pointer-coarse:not-[button]:text-[16px]";

export function Input({ className, ...props }: ComponentProps<"input">) {
  return <input autoComplete="off" spellCheck={false} className={cx(CONTROL, className)} {...props} />;
}

export function SearchInput({ className, ...props }: ComponentProps<"input"> & { "aria-label": string }) {
  return (
    <div className={cx("relative flex min-w-0 items-center", className)}>
      <Search className="pointer-events-none absolute left-2 text-faint" />
      <Input type="search" autoCapitalize="off" className="w-full pl-7" {...props} />
    </div>
  );
}

interface FieldProps {
  label: ReactNode;
  hint?: ReactNode;
  error?: string;
  className?: string;
  /** One control, which gets the label, the hint and the error. */
  children: ReactElement<ComponentProps<"input">>;
}

export function Field({ label, hint, error, className, children }: FieldProps) {
  const id = useId();
  const note = error ?? hint;
  return (
    <div className={cx("flex min-w-0 flex-col gap-1", className)}>
      <label htmlFor={id} className="font-medium text-muted text-xs">
        {label}
      </label>
      {cloneElement(children, {
        id,
        "aria-describedby": note ? `${id}-note` : undefined,
        "aria-invalid": error ? true : undefined,
      })}
      {note && (
        <p id={`${id}-note`} className={cx("text-xs", error ? "text-danger" : "text-faint")}>
          {note}
        </p>
      )}
    </div>
  );
}
