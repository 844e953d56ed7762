import type { Difference, DifferenceList } from "@logtiller/shared/api/inspect";
import { useQuery } from "@tanstack/react-query";
import { Download } from "lucide-react";
import { useState } from "react";
import { configurationQuery, differencesQuery } from "../../api/inspect.ts";
import { download } from "../../lib/download.ts";
import { formatList, loggerLabel } from "../../lib/format.ts";
import { useServiceScope } from "../../service/service-scope.ts";
import { Badge } from "../../ui/badge.tsx";
import { Button } from "../../ui/button.tsx";
import { CodeBlock } from "../../ui/code.tsx";
import { Dialog } from "../../ui/dialog.tsx";
import { Loaded } from "../../ui/loaded.tsx";
import { Notice } from "../../ui/states.tsx";
import { Table } from "../../ui/table.tsx";
import { Segmented } from "../../ui/toggles.tsx";

const SETTINGS: Record<Difference["setting"], string> = {
  level: "Level",
  extraLevel: "Extra level",
  statement: "Statement",
  additivity: "Additivity",
  appenders: "Appenders",
  threshold: "Threshold",
  filters: "Filters",
  layout: "Layout",
  appender: "New appender",
};

const FORMATS = [
  { value: "xml", label: "log4net XML" },
  { value: "json", label: "JSON" },
] as const;

const FILE_NAMES = { xml: "log4net.config", json: "logtiller.json" };

export function PermanentDialog({ onClose }: { onClose(): void }) {
  const { service, instance } = useServiceScope();
  const differences = useQuery(differencesQuery(service, instance));
  return (
    <Dialog
      size="lg"
      title="Make it permanent"
      description={`What overrides have changed on ${differences.data?.instance ?? "an instance"}. To keep it, put it in the application's own configuration.`}
      onClose={onClose}
    >
      <Loaded query={differences} what="the differences">
        {(answer) => (
          <>
            <Differences differences={answer.differences} />
            {answer.exportable ? (
              <Export {...answer} />
            ) : (
              <Notice>
                This application's logging library has no configuration file that could be exported. Make these changes
                in its code.
              </Notice>
            )}
          </>
        )}
      </Loaded>
    </Dialog>
  );
}

function Differences({ differences }: { differences: Difference[] }) {
  if (differences.length === 0) return <Notice>Nothing differs from what the application configured.</Notice>;
  return (
    <Table
      label="Differences"
      columns={["Where", "Setting", "Configured", "Now"]}
      stacked
      className="rounded-md border border-b-0"
    >
      {differences.map(({ setting, logger, appender, configured, effective, exported }) => (
        <tr key={JSON.stringify([setting, logger, appender, effective])}>
          <td className="wrap-anywhere font-medium">
            {appender ?? (logger === undefined ? "Repository" : loggerLabel(logger))}
          </td>
          <td className="text-muted">{SETTINGS[setting]}</td>
          <td className="wrap-anywhere text-xs leading-5">
            {configured === null ? (
              <span className="text-faint">not set</span>
            ) : (
              <del className="rounded-sm bg-danger/10 px-1 font-mono text-danger">{configured}</del>
            )}
          </td>
          <td className="wrap-anywhere text-xs leading-5">
            <ins className="rounded-sm bg-success/10 px-1 font-mono text-success no-underline">{effective}</ins>{" "}
            {!exported && <Badge>left out of the file</Badge>}
          </td>
        </tr>
      ))}
    </Table>
  );
}

function Export({ instance, placeholders }: DifferenceList) {
  const [format, setFormat] = useState<"xml" | "json">("xml");
  const file = useQuery(configurationQuery(useServiceScope().service, instance, format));
  return (
    <div className="flex flex-col gap-2">
      <div className="flex flex-wrap items-center gap-2">
        <h3 className="mr-auto font-medium">The whole configuration, with these changes</h3>
        <Segmented label="Format" value={format} onChange={setFormat} options={FORMATS} />
        <Button
          variant="primary"
          disabled={!file.data}
          onClick={() => download(FILE_NAMES[format], file.data ?? "", `application/${format}`)}
        >
          <Download /> Download
        </Button>
      </div>
      {placeholders.length > 0 && (
        <Notice>Secrets stay in the process. The file reads them from {formatList(placeholders, 20)}.</Notice>
      )}
      <Loaded query={file} what="the configuration">
        {(text) => <CodeBlock label="the configuration" text={text} className="max-h-80" />}
      </Loaded>
    </div>
  );
}
