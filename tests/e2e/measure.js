// What the page uses, for the tests and for scripts/bench.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";

/** The size of every file under `root`, each compressed by `compress`. */
export async function compressedBytes(root, compress) {
  let bytes = 0;
  for (const entry of await readdir(root, { recursive: true, withFileTypes: true })) {
    if (entry.isFile()) bytes += compress(await readFile(join(entry.parentPath, entry.name))).length;
  }
  return bytes;
}

/** Bytes of WebAssembly memory in the page and its result worker, of JavaScript heap, and DOM nodes. */
export async function memory({ page, result }) {
  // First, since Playwright's first locator loads its own script into the heap.
  const worker = Number(await result.getAttribute("data-worker-bytes"));
  const session = await page.context().newCDPSession(page);
  await session.send("HeapProfiler.collectGarbage");
  const [{ usedSize }, { nodes }] = await Promise.all([
    session.send("Runtime.getHeapUsage"),
    session.send("Memory.getDOMCounters"),
  ]);
  await session.detach();
  const app = await page.evaluate(async () => {
    const loaded = await import(new URL("app.js", document.querySelector("script").src));
    return (await loaded.default()).memory.buffer.byteLength;
  });
  return { app, worker, heap: usedSize, nodes };
}

/** Moves the capacitance slider `count` times, and waits for each result. */
export function edit({ page }, count) {
  return page.evaluate(async (count) => {
    const slider = document.querySelector("[aria-label='Capacitance slider']");
    const result = document.querySelector("[aria-label=Result]");
    for (let step = 0; step < count; step++) {
      slider.value = Number(slider.min) + 10 + (step % 10);
      slider.dispatchEvent(new Event("input", { bubbles: true }));
      do await new Promise((resolve) => setTimeout(resolve));
      while (result.ariaBusy === "true");
    }
  }, count);
}

/** Runs `action`, and returns the length in milliseconds of each main-thread task over 50 ms. */
export async function longTasks({ page }, action) {
  const lengths = await page.evaluateHandle(() => {
    const lengths = [];
    new PerformanceObserver((list) =>
      lengths.push(...list.getEntries().map((task) => task.duration)),
    ).observe({ type: "longtask" });
    return lengths;
  });
  await action();
  await page.waitForTimeout(500);
  return lengths.jsonValue();
}
