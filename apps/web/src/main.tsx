import { QueryClientProvider } from "@tanstack/react-query";
import { Tooltip } from "radix-ui";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { BrowserRouter } from "react-router";
import { queryClient } from "./api/query-client.ts";
import { AppRoutes } from "./app/routes.tsx";
import { basePath } from "./lib/page.ts";
import { followTheme } from "./lib/theme.ts";
import { Toaster } from "./ui/toast.tsx";
import "./styles/index.css";

followTheme();

createRoot(document.getElementById("root") as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <Tooltip.Provider delayDuration={400} disableHoverableContent>
        {/* Without transitions, so that a text box can keep its value in the URL. */}
        <BrowserRouter basename={basePath.slice(0, -1) || "/"} useTransitions={false}>
          <AppRoutes />
        </BrowserRouter>
        <Toaster />
      </Tooltip.Provider>
    </QueryClientProvider>
  </StrictMode>,
);
