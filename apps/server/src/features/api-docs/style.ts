import { Html } from "./html.ts";

export const STYLE = new Html(`
:root { color-scheme: light dark; --page: #fbfbfa; --ink: #1c1e21; --muted: #5a606a; --line: #dcdee2; --code: #f0f1f2;
  --link: #1d55c0; --read: #166b3a; --write: #8a4b00; --delete: #b3261e; }
@media (prefers-color-scheme: dark) {
  :root { --page: #131416; --ink: #e6e7e9; --muted: #a0a6b0; --line: #32353a; --code: #1e2023;
    --link: #8db4ff; --read: #6fd296; --write: #f0b660; --delete: #ff938a; }
}
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 60rem; padding: 1rem 1rem 4rem; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
a { color: var(--link); }
h2 { margin: 2rem 0 .5rem; font-size: 1.15rem; }
h3 { margin: 1rem 0 .25rem; font-size: .9rem; }
code, pre, .type, .method { font: .87rem/1.5 ui-monospace, monospace; }
pre { margin: 0; padding: .6rem .8rem; border-radius: 6px; background: var(--code); white-space: pre-wrap; }
nav { display: flex; flex-wrap: wrap; gap: .25rem 1rem; }
details { border-top: 1px solid var(--line); }
details > div { padding: 0 0 1rem 1rem; }
summary { padding: .5rem 0; cursor: pointer; }
summary .note { display: block; margin-left: 1rem; }
.method { display: inline-block; min-width: 3.4rem; font-weight: 700; color: var(--write); }
.method.get { color: var(--read); }
.method.delete { color: var(--delete); }
.type { color: var(--link); }
.note, .fields p { color: var(--muted); font-size: .87rem; }
.fields { margin: 0; padding: 0; list-style: none; }
.fields .fields { margin-left: .3rem; padding-left: 1rem; border-left: 1px solid var(--line); }
.fields p { margin: 0 0 .25rem; }
`);
