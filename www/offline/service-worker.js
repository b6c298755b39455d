// Keeps a whole release for offline use. The page itself comes from the network whenever that
// answers, so a new release shows on the next load. The build puts `RELEASE` above this file.

/** @typedef {Event & { waitUntil(work: Promise<unknown>): void }} LifeEvent */
/** @typedef {Event & { request: Request, respondWith(answer: Promise<Response>): void }} FetchEvent */

/**
 * @type {{
 *   RELEASE: { id: string, files: string[] },
 *   registration: ServiceWorkerRegistration,
 *   clients: { claim(): Promise<void> },
 *   skipWaiting(): Promise<void>,
 *   addEventListener(type: "install" | "activate", listener: (event: LifeEvent) => void): void,
 *   addEventListener(type: "fetch", listener: (event: FetchEvent) => void): void,
 * }}
 */
const worker = /** @type {never} */ (self);

const { scope } = worker.registration;

/** Caches belong to the origin, which other sites and other copies of this one may share. */
const PREFIX = `lnsum ${scope} `;
const CACHE = PREFIX + worker.RELEASE.id;

/** How long a slow network may hold the page back before the stored one is shown. */
const NETWORK_PATIENCE_MS = 3000;

/** @param {string} file Those in assets/ have a digest in their names, so they never change. */
const isImmutable = (file) => file.startsWith("assets/");

/** @param {string} file */
const storedInAnyRelease = (file) => caches.match(scope + file, { ignoreVary: true });

/**
 * The host's headers, which hold its security policies, for a body that is stored unpacked.
 * @param {Response} response
 * @param {string} file
 */
function storedHeaders(response, file) {
  const headers = new Headers(response.headers);
  // A cache refuses `Vary: *`.
  for (const name of ["Content-Encoding", "Content-Length", "Vary"]) headers.delete(name);
  // A page that has this policy starts only workers that have it too, and the host may add it to
  // the page long after the assets were stored. They load nothing from elsewhere, so it is harmless.
  if (isImmutable(file)) headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  return headers;
}

/** @param {string} file */
async function download(file) {
  const stored = isImmutable(file) && (await storedInAnyRelease(file));
  if (stored) return stored;
  let response = await fetch(scope + file, {
    cache: isImmutable(file) ? "force-cache" : "no-cache",
  });
  if (!response.ok) response = await fetch(scope + file, { cache: "reload" });
  if (!response.ok) throw new Error(`${file} gave status ${response.status}`);
  // Browsers refuse a redirected response for a navigation, and some hosts redirect index.html.
  return new Response(await response.blob(), { headers: storedHeaders(response, file) });
}

async function storeRelease() {
  const { files } = worker.RELEASE;
  const responses = await Promise.all(files.map(download));
  const cache = await caches.open(CACHE);
  await Promise.all(files.map((file, index) => cache.put(scope + file, responses[index])));
  await worker.skipWaiting();
}

/** The release before this one stays, for tabs that are still running it. */
async function dropOldReleases() {
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/**
 * @param {Request} request
 * @param {string} file
 * @returns {Promise<Response>}
 */
async function networkFirst(request, file) {
  const stored = await caches.match(scope + file, { cacheName: CACHE, ignoreVary: true });
  const fresh = fetch(request, { cache: "no-cache" });
  if (!stored) return fresh;
  return Promise.race([
    fresh.then((response) => (response.status < 500 ? response : stored)).catch(() => stored),
    new Promise((resolve) => setTimeout(resolve, NETWORK_PATIENCE_MS, stored)),
  ]);
}

worker.addEventListener("install", (event) => event.waitUntil(storeRelease()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOldReleases()));
worker.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method !== "GET" || !request.url.startsWith(scope)) return;
  const file = request.url.slice(scope.length).split(/[?#]/)[0] || "index.html";
  if (isImmutable(file)) {
    event.respondWith(storedInAnyRelease(file).then((stored) => stored ?? fetch(request)));
  } else if (worker.RELEASE.files.includes(file)) {
    event.respondWith(networkFirst(request, file));
  }
});
