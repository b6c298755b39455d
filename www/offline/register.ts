// Starts storing the site for offline use, once the first view has been drawn: storing downloads
// the other views and the file readers, which must not compete with it.

const CHECK_EVERY_MS = 1000;

const timer = setInterval(async () => {
  if (document.querySelector("main")?.getAttribute("aria-busy") === "true") return;
  clearInterval(timer);
  try {
    const registration = await navigator.serviceWorker.register("service-worker.js");
    if (registration.active && navigator.onLine) await registration.update();
  } catch {
    // Plain HTTP, sandboxed frames and some private windows have no service workers.
    // The page works without one, online.
  }
}, CHECK_EVERY_MS);
