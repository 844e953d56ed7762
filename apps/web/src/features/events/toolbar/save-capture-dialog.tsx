import type { Capture } from "@logtiller/shared/api/captures";
import { LIMITS } from "@logtiller/shared/limits";
import { useMutation } from "@tanstack/react-query";
import { useState } from "react";
import { Link, useHref } from "react-router";
import { api } from "../../../api/client.ts";
import { formatCount, plural } from "../../../lib/format.ts";
import { pages } from "../../../lib/paths.ts";
import { Button } from "../../../ui/button.tsx";
import { CodeBlock } from "../../../ui/code.tsx";
import { Dialog, DialogActions } from "../../../ui/dialog.tsx";
import { Field, Input } from "../../../ui/input.tsx";
import { Notice } from "../../../ui/states.tsx";
import { CaptureCaveats } from "../capture-parts.tsx";
import { type Search, searchParams } from "../scope.ts";

export function SaveCaptureDialog({ search, onClose }: { search: Search; onClose(): void }) {
  const [title, setTitle] = useState("");
  const suggestion = (search.q || `Events of ${search.logger || search.service || search.environment}`).slice(0, 200);
  const save = useMutation({
    mutationFn() {
      const { environment, service } = search;
      const body = { ...searchParams(search), title: title.trim() || suggestion };
      return service === undefined
        ? api("POST /environments/:environment/captures", { params: { environment }, body })
        : api("POST $S/captures", { params: { environment, service }, body });
    },
  });
  if (save.data) return <Saved capture={save.data} onClose={onClose} />;
  return (
    <Dialog
      title="Save as capture"
      description={`Stores the newest ${formatCount(LIMITS.captureEvents)} matches on the server, under a link that still works when the instances have gone.`}
      onClose={onClose}
    >
      <form
        className="flex flex-col gap-4"
        onSubmit={(event) => {
          event.preventDefault();
          if (!save.isPending) save.mutate();
        }}
      >
        <Field label="Title">
          <Input
            value={title}
            maxLength={200}
            placeholder={suggestion}
            onChange={(event) => setTitle(event.target.value)}
          />
        </Field>
        {save.error && <Notice tone="danger">{save.error.message}</Notice>}
        <DialogActions>
          <Button type="submit" variant="primary" busy={save.isPending}>
            Save
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}

function Saved({ capture, onClose }: { capture: Capture; onClose(): void }) {
  const link = new URL(useHref(pages.capture(capture.id)), window.location.href).href;
  return (
    <Dialog title={`Saved ${plural(capture.eventCount, "event")}`} description={capture.title} onClose={onClose}>
      <CaptureCaveats capture={capture} />
      <CodeBlock label="link" text={link} className="wrap-anywhere whitespace-pre-wrap" />
      <Button variant="primary" className="self-end" asChild>
        <Link to={pages.capture(capture.id)}>Open the capture</Link>
      </Button>
    </Dialog>
  );
}
