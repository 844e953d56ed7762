import tailwindcss from "@tailwindcss/vite";
import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

const server = process.env.LOGTILLER_URL ?? "http://127.0.0.1:7070";

export default defineConfig({
  // Relative to <base>, which the server points at its base path.
  base: "./",
  plugins: [react(), tailwindcss()],
  build: {
    // The content security policy allows no data: fonts.
    assetsInlineLimit: 0,
    // The first versions with light-dark(), which every colour uses.
    cssTarget: ["chrome123", "firefox120", "safari17.5"],
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
  },
  server: { proxy: { "/api": { target: server }, "/socket.io": { target: server, ws: true } } },
});
