import { useCallback } from "react";
import { useNavigate, useSearchParams } from "react-router";

/**
 * The page's query string, and a function that changes some of it: `null` removes a parameter. Changes replace the
 * history entry unless `push` is set.
 */
export function useUrlState() {
  const [params] = useSearchParams();
  const navigate = useNavigate();
  const update = useCallback(
    (changes: Record<string, string | null | undefined>, { push = false } = {}) => {
      // Read from the address bar, so that two changes before one render both count.
      const next = new URLSearchParams(window.location.search);
      for (const [key, value] of Object.entries(changes)) {
        if (value === null || value === undefined) next.delete(key);
        else next.set(key, value);
      }
      void navigate({ search: next.toString() }, { replace: !push });
    },
    [navigate],
  );
  return [params, update] as const;
}
