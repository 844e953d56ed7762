import { processWide } from "../../core/process-wide.ts";

/** `exiting` is true once the event loop will not run again, so whatever is logged must be written at once. */
export const processState: { readonly exiting: boolean } = processWide("exit", () => {
  const state = { exiting: false };
  process.prependListener("exit", () => {
    state.exiting = true;
  });
  return state;
});
