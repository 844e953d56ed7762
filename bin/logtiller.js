#!/usr/bin/env node
import { existsSync } from "node:fs";

const command = new URL("../apps/server/dist/cli.js", import.meta.url);

if (existsSync(command)) {
  await import(command.href);
} else {
  console.error(
    "logtiller: This copy was installed without being built, as happens when npm ignores scripts.\n" +
      'In a checkout, run "npm run prepare". Otherwise install again with --ignore-scripts=false, or from a tarball.',
  );
  process.exitCode = 1;
}
