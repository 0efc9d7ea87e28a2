/**
 * Sends this thread's uncaught errors to the page.
 * @param {string} name The broadcast channel on which the page listens.
 */
export function reportCrashes(name) {
  const channel = new BroadcastChannel(name);
  addEventListener("error", (event) => channel.postMessage(event.message));
  addEventListener("unhandledrejection", (event) => channel.postMessage(String(event.reason)));
}
