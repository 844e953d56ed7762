import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import tailwindcss from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { defineConfig, type Plugin } from "vite";

const server = process.env.LOGTILLER_URL ?? "http://127.0.0.1:7070";

/** Vite's own list of licences covers scripts only. This adds the packages that the style sheet imports: fonts and all. */
function styleLicenses(): Plugin {
  const read = (path: string) => readFileSync(new URL(path, import.meta.url), "utf8");
  return {
    name: "style-licenses",
    generateBundle() {
      const names = [...read("src/styles/index.css").matchAll(/^@import "([^.][^"]*)"/gm)].map(([, name]) => name);
      const sections = names.map((name) => `## ${name}\n\n${read(`../../node_modules/${name}/LICENSE`)}`);
      this.emitFile({ type: "asset", fileName: "licenses/styles.md", source: sections.join("\n") });
    },
  };
}

/**
 * npm nests a copy of Radix's inner packages under each component, because other tools want other versions. Each copy
 * keeps its own stack of layers, so Escape in a select would close the dialog around it too. This takes radix-ui's own.
 */
function oneRadix(): Plugin {
  const radix = createRequire(import.meta.url).resolve("radix-ui");
  return {
    name: "one-radix",
    enforce: "pre",
    resolveId: {
      filter: { id: /^@radix-ui\// },
      handler(id) {
        return this.resolve(id, radix);
      },
    },
  };
}

export default defineConfig({
  // Relative to <base>, which the server points at its base path.
  base: "./",
  plugins: [oneRadix(), react(), tailwindcss(), styleLicenses()],
  build: {
    // The content security policy allows no data: fonts.
    assetsInlineLimit: 0,
    // The first versions with light-dark(), which every colour uses.
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
    license: { fileName: "licenses/scripts.md" },
    reportCompressedSize: false,
    chunkSizeWarningLimit: 800,
  },
  server: { proxy: { "^/(api|agent|mcp)\\b": { target: server }, "/socket.io": { target: server, ws: true } } },
});
