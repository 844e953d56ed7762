import { CircleAlert, Info, LoaderCircle, type LucideIcon, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { cx } from "../lib/cx.ts";

export function Spinner({ className }: { className?: string }) {
  return <LoaderCircle className={cx("motion-safe:animate-spin", className)} />;
}

export function LoadingState({ label }: { label: string }) {
  return (
    <div role="status" className="flex flex-1 items-center justify-center gap-2 p-10 text-faint">
      <Spinner />
      {label}
    </div>
  );
}

interface EmptyStateProps {
  icon: LucideIcon;
  title: string;
  /** What is going on, and what to do. */
  children?: ReactNode;
  action?: ReactNode;
}

export function EmptyState({ icon: Icon, title, children, action }: EmptyStateProps) {
  return (
    <div className="flex flex-1 flex-col items-center justify-center px-6 py-10 text-center">
      <div className="mb-3 grid size-9 place-items-center rounded-lg border bg-sunken text-faint">
        <Icon className="size-4.5" />
      </div>
      <p className="wrap-anywhere font-medium">{title}</p>
      {children && <div className="wrap-anywhere mt-1 max-w-sm text-muted">{children}</div>}
      {action && <div className="mt-4 flex flex-wrap justify-center gap-2">{action}</div>}
    </div>
  );
}

export function ErrorState({ title, error, onRetry }: { title: string; error: Error; onRetry?(): unknown }) {
  const retry = onRetry && (
    <button type="button" className="link" onClick={() => onRetry()}>
      Try again
    </button>
  );
  return (
    <div role="alert" className="flex flex-1">
      <EmptyState icon={CircleAlert} title={title} action={retry}>
        {error.message}
      </EmptyState>
    </div>
  );
}

const NOTICES = {
  info: { icon: Info, look: "border-line bg-sunken", ink: "text-faint" },
  warning: { icon: TriangleAlert, look: "border-warning/25 bg-warning/6", ink: "text-warning" },
  danger: { icon: CircleAlert, look: "border-danger/25 bg-danger/6", ink: "text-danger" },
};

interface NoticeProps {
  tone?: keyof typeof NOTICES;
  icon?: LucideIcon;
  /** From edge to edge, rather than a box. */
  banner?: boolean;
  action?: ReactNode;
  className?: string;
  children: ReactNode;
}

/** A sentence that belongs to the content beside it. */
export function Notice({ tone = "info", icon, banner, action, className, children }: NoticeProps) {
  const { icon: fallback, look, ink } = NOTICES[tone];
  const Icon = icon ?? fallback;
  const frame = banner ? "border-b px-4" : "rounded-md border px-2.5";
  return (
    <div
      role={tone === "danger" ? "alert" : "status"}
      className={cx("flex shrink-0 items-start gap-2 py-1.5 text-xs leading-5", frame, look, className)}
    >
      <Icon className={cx("mt-0.75", ink)} />
      <div className="wrap-anywhere min-w-0 flex-1">{children}</div>
      {action && <div className="-my-0.5 flex shrink-0 gap-1.5">{action}</div>}
    </div>
  );
}
