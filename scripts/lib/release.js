// The Vite plugin that makes a build fit to publish: its security policy and its offline copy.

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { root } from "./shell.js";

/** The site's own files only. Exporting a PNG draws an image that the page has made itself. */
const POLICY = [
  "default-src 'self'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "img-src 'self' blob: data:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

const SERVICE_WORKER = "service-worker.js";

/**
 * Writes the service worker for the site in `directory`. Its text changes whenever a file does,
 * which is how browsers learn of a new release.
 * @param {string} directory
 */
export function writeServiceWorker(directory) {
  const files = readdirSync(directory, { recursive: true, encoding: "utf8" })
    .filter((file) => file !== SERVICE_WORKER && statSync(join(directory, file)).isFile())
    .map((file) => file.replaceAll(sep, "/"))
    .sort();
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(readFileSync(join(directory, file)));
  const release = JSON.stringify({ id: hash.digest("hex").slice(0, 16), files });
  const source = readFileSync(join(root, "www/offline", SERVICE_WORKER), "utf8");
  writeFileSync(join(directory, SERVICE_WORKER), `self.RELEASE = ${release};\n\n${source}`);
}

/** @returns {import("vite").Plugin} */
export function release() {
  return {
    name: "lnsum-release",
    apply: "build",
    transformIndexHtml: {
      order: "pre",
      handler: () => [
        {
          tag: "meta",
          attrs: { "http-equiv": "Content-Security-Policy", content: POLICY },
          injectTo: "head-prepend",
        },
        {
          tag: "script",
          attrs: { type: "module", src: "/www/offline/register.ts" },
          injectTo: "body",
        },
      ],
    },
    writeBundle({ dir }) {
      writeServiceWorker(dir ?? join(root, "dist"));
    },
  };
}
