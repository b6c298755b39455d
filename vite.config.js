import { defineConfig } from "vite";
import { release } from "./scripts/lib/release.js";

export default defineConfig({
  // Relative addresses let the site live under any sub-path.
  base: "./",
  publicDir: "www/public",
  plugins: [release()],
  // Safari runs a worker's entry again if a lazy chunk imports it, so the entry must export nothing.
  worker: { format: "es", rolldownOptions: { preserveEntrySignatures: "strict" } },
  build: { target: "es2022", assetsInlineLimit: 0, modulePreload: { polyfill: false } },
  server: { host: "127.0.0.1", watch: { ignored: ["**/target/**", "**/.venv/**"] } },
});
