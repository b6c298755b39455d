// The site as a visitor on a slow connection gets it: gzipped, and through one narrow link.

import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";

export const MEGABITS_PER_SECOND = 9;
export const ROUND_TRIP_MS = 40;
/** The responses that are under way take turns, this many bytes at a time. */
const PACKET_BYTES = 16_384;

/** Relays the site at `url`. A browser's own throttling would leave out the requests of workers. */
export async function slowLinkTo(url: string): Promise<{ url: string; close(): void }> {
  const files = new Map<string, { status: number; type: string; body: Buffer }>();
  async function fileAt(path: string) {
    const known = files.get(path);
    if (known) return known;
    const response = await fetch(new URL(path, url));
    const body = gzipSync(await response.arrayBuffer());
    const file = {
      status: response.status,
      type: response.headers.get("content-type") ?? "",
      body,
    };
    files.set(path, file);
    return file;
  }

  let linkIsFreeAt = 0;
  const server = createServer(async (request, response) => {
    const [{ status, type, body }] = await Promise.all([
      fileAt(request.url ?? "/"),
      sleep(ROUND_TRIP_MS),
    ]);
    response.writeHead(status, {
      "Content-Type": type,
      "Content-Encoding": "gzip",
      "Cache-Control": "max-age=600",
    });
    for (let sent = 0; sent < body.length; sent += PACKET_BYTES) {
      const packet = body.subarray(sent, sent + PACKET_BYTES);
      const milliseconds = (8 * packet.length) / (1000 * MEGABITS_PER_SECOND);
      linkIsFreeAt = Math.max(linkIsFreeAt, performance.now()) + milliseconds;
      await sleep(linkIsFreeAt - performance.now());
      response.write(packet);
    }
    response.end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}${new URL(url).pathname}`,
    close: () => server.close().closeAllConnections(),
  };
}
