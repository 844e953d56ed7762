import { Compass } from "lucide-react";
import { Link, Route, Routes } from "react-router";
import { Button } from "../ui/button.tsx";
import { Page } from "../ui/page.tsx";
import { EmptyState } from "../ui/states.tsx";
import { Shell } from "./shell.tsx";

export function AppRoutes() {
  return (
    <Routes>
      <Route element={<Shell />}>
        <Route path="*" element={<NotFound />} />
      </Route>
    </Routes>
  );
}

function NotFound() {
  const home = (
    <Button asChild>
      <Link to="/">Go to the services</Link>
    </Button>
  );
  return (
    <Page title="Not found">
      <EmptyState icon={Compass} title="There is no page at this address" action={home}>
        The link may have been cut short.
      </EmptyState>
    </Page>
  );
}
