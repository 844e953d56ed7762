import type { LoggerList } from "@logtiller/shared/api/loggers";
import { PackageSearch } from "lucide-react";
import { Link } from "react-router";
import { formatList } from "../../lib/format.ts";
import { pages } from "../../lib/paths.ts";
import { instancesInScope, useServiceScope } from "../../service/service-scope.ts";
import { Button } from "../../ui/button.tsx";
import { EmptyState, Notice } from "../../ui/states.tsx";

const MOST_SHOWN = 2;
/** These describe an application that may be just as it should be. */
const HINTS = ["unnamed-loggers", "only-console"];

/** Above the tree: why it may lack a part of the application. */
export function InstanceNotices({ notices }: Pick<LoggerList, "notices">) {
  const scope = useServiceScope();
  const connected = instancesInScope(scope).length;
  const all = notices.length > MOST_SHOWN && (
    <Link className="link my-0.5" to={pages.section(scope.service, "instances")}>
      All {notices.length} notices
    </Link>
  );
  return notices.slice(0, MOST_SHOWN).map(({ code, message, instances }, index) => (
    <Notice key={message} banner tone={HINTS.includes(code) ? "info" : "warning"} action={index > 0 && all}>
      {instances.length < connected && `On ${formatList(instances)}: `}
      {message}
    </Notice>
  ));
}

/** In place of the tree, while no instance has found a logging library in use. */
export function NoLibrary({ notices }: Pick<LoggerList, "notices">) {
  const action = (
    <Button asChild>
      <Link to={pages.connect}>See the ways to connect</Link>
    </Button>
  );
  return (
    <EmptyState icon={PackageSearch} title="Connected, but no logging library is in use yet" action={action}>
      {notices.map(({ message }) => (
        <p key={message} className="mb-2">
          {message}
        </p>
      ))}
    </EmptyState>
  );
}
