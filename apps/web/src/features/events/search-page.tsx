import { useParams } from "react-router";
import { Page } from "../../ui/page.tsx";
import { EventViewer } from "./event-viewer.tsx";

/** The events of every service of an environment, in one time order. */
export function SearchPage() {
  const { environment = "" } = useParams();
  return (
    <Page title="Search" context={environment}>
      <EventViewer key={environment} environment={environment} />
    </Page>
  );
}
