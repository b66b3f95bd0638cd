// The page's side of the service worker: threads on hosts that cannot send headers, and use offline.

import { framed } from "../solver/module.ts";

const RELOADED_AT = "patchmg reloaded at";
const ACTIVATION_MS = 3000;
const RELOAD_GUARD_MS = 10_000;
const KEEP_AFTER_MS = 3000;

async function register() {
  if (import.meta.env.DEV || framed) return undefined;
  // This throws without a secure origin and in some private windows; the page then runs on one thread.
  try {
    return await navigator.serviceWorker.register("service-worker.js");
  } catch {
    return undefined;
  }
}

/** Reloads under the service worker if that will bring threads, and tells whether it did. */
export async function reloadForThreads(): Promise<boolean> {
  if (crossOriginIsolated || !(await register())) return false;
  const late = new Promise((resolve) => setTimeout(resolve, ACTIVATION_MS));
  if (!(await Promise.race([navigator.serviceWorker.ready, late]))) return false;
  try {
    // Where the headers do not help, a second reload would not either.
    const justReloaded =
      Math.abs(performance.timeOrigin - Number(sessionStorage.getItem(RELOADED_AT))) < RELOAD_GUARD_MS;
    if (justReloaded) return false;
    sessionStorage.setItem(RELOADED_AT, String(Date.now()));
  } catch {
    return false;
  }
  location.reload();
  return true;
}

/** Has the whole site stored once the first screen is done, and again whenever a new release takes over. */
export function keepForOfflineUse() {
  setTimeout(async () => {
    if (!(await register())) return;
    const keep = async () => (await navigator.serviceWorker.ready).active?.postMessage("keep for offline use");
    navigator.serviceWorker.addEventListener("controllerchange", keep);
    addEventListener("online", keep);
    await keep();
  }, KEEP_AFTER_MS);
}
