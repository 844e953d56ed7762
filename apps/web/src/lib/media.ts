import { createStore, useStore } from "./store.ts";

// Tailwind's `md`.
const query = matchMedia("(width < 48rem)");
const narrow = createStore(query.matches);
query.addEventListener("change", () => narrow.set(query.matches));

/** Whether the screen has room for one pane only. */
export const useNarrowScreen = () => useStore(narrow);
