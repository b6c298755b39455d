// A static file server on loopback.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, resolve, sep } from "node:path";

/** @type {Record<string, string>} */
const TYPES = {
  ".css": "text/css; charset=utf-8",
  ".csv": "text/csv; charset=utf-8",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
  ".woff2": "font/woff2",
};

const FOR_EVER = "max-age=31536000, immutable";

/**
 * The file in `directory` that an address names, if there is one.
 * @param {string} directory
 * @param {string} base
 * @param {string} address
 */
async function find(directory, base, address) {
  try {
    const path = decodeURIComponent(address.split("?")[0]);
    const file = join(directory, path.slice(base.length), path.endsWith("/") ? "index.html" : "");
    if (!path.startsWith(base) || !file.startsWith(directory + sep)) return undefined;
    return { type: TYPES[extname(file)] ?? "application/octet-stream", body: await readFile(file) };
  } catch {
    return undefined;
  }
}

/**
 * Serves a folder under the path `base`. Port 0 takes any free port.
 * @param {string} directory
 * @param {{ port?: number, base?: string, headers?: Record<string, string> }} [options]
 * @returns {Promise<{ url: string, close: () => Promise<void> }>}
 */
export async function serve(directory, { port = 0, base = "/", headers = {} } = {}) {
  const server = createServer(async (request, response) => {
    if (request.method !== "GET" && request.method !== "HEAD") {
      response.writeHead(405, { Allow: "GET, HEAD" }).end();
      return;
    }
    const file = await find(resolve(directory), base, request.url ?? "/");
    const { type, body } = file ?? { type: "text/plain", body: Buffer.from("Not found\n") };
    response.writeHead(file ? 200 : 404, {
      ...headers,
      "Content-Type": type,
      "Content-Length": body.length,
      // Files in assets/ have a digest in their names.
      "Cache-Control": file && request.url?.startsWith(`${base}assets/`) ? FOR_EVER : "no-cache",
    });
    response.end(body);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return {
    url: `http://127.0.0.1:${address.port}${base}`,
    close: () =>
      new Promise((done) => {
        server.close(() => done());
        server.closeAllConnections();
      }),
  };
}
