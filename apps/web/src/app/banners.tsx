import { WifiOff } from "lucide-react";
import { connection, serverProblems } from "../api/socket.ts";
import { useStore } from "../lib/store.ts";
import { Notice } from "../ui/states.tsx";

/** Whatever makes every page less than the truth: a lost connection, or a server that is unwell. */
export function Banners() {
  const problems = useStore(serverProblems);
  if (useStore(connection) === "disconnected") {
    return (
      <Notice banner tone="warning" icon={WifiOff}>
        <strong className="font-medium">No connection to the server. Trying again…</strong> What you see may be out of
        date, and overrides still end on time. If this lasts, check that the server runs and that any proxy lets
        WebSockets through.
      </Notice>
    );
  }
  return problems.map(({ part, message }) => {
    const [headline, ...rest] = message.split(/(?<=\.) /);
    return (
      <Notice key={part} banner tone={part === "database" ? "danger" : "warning"}>
        <strong className="font-medium">{headline}</strong> {rest.join(" ")}{" "}
        {part === "database" && "Overrides stay in force, and timed ones still end on time."}
      </Notice>
    );
  });
}
