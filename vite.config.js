import { defineConfig } from "vite";
import { manual } from "./scripts/lib/manual.js";
import { release } from "./scripts/lib/release.js";

export default defineConfig({
  // Relative addresses let the site live under any sub-path.
  base: "./",
  publicDir: "www/public",
  plugins: [manual(), release()],
  worker: { format: "es" },
  build: { target: "es2022", assetsInlineLimit: 0, modulePreload: { polyfill: false } },
  server: { host: "127.0.0.1", watch: { ignored: ["**/target/**", "**/.venv/**"] } },
});
