// Times synthetic logs of 50 and 500 MB in awk, in `vdb samples` and on the page. It is not a test.
// Needs `cargo build --release --bin vdb`, `scripts/build` and GNU time.
import { chromium } from "@playwright/test";
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Explorer } from "./explorer.js";
import { CHROMIUM, serve } from "./site.js";

/** A million rows in the form of the WISDM data set. */
function millionRows() {
  let state = 1;
  const axis = () => (((state = (state * 48271) % 2147483647) / 2147483647) * 9.9).toFixed(5);
  const row = (_, n) =>
    `${10 + (n % 36)},Walking,${49105962326000 + n * 5e7},${axis()},${axis()},${axis()};\n`;
  return Array.from({ length: 1e6 }, row).join("");
}

function command(...words) {
  const { status, stderr } = spawnSync("time", ["-f", "%e %U %S %M", ...words], { encoding: "utf8" });
  if (status !== 0) throw new Error(stderr);
  const [wall, user, system, kibibytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { wall, cpu: user + system, bytes: kibibytes * 1024 };
}

/** Waits until the log has been read. The last job to finish is then the read, so its memory shows. */
const finished = (page) =>
  page.evaluate(async () => {
    while (!document.querySelector(".log .read")) await new Promise((resolve) => setTimeout(resolve, 5));
    return Number(document.querySelector("[data-worker-bytes]").getAttribute("data-worker-bytes"));
  });

async function onPage(site, log) {
  const browser = await chromium.launch({ executablePath: CHROMIUM });
  try {
    const session = await browser.newBrowserCDPSession();
    const cpu = async () =>
      (await session.send("SystemInfo.getProcessInfo")).processInfo.reduce((sum, p) => sum + p.cpuTime, 0);
    const explorer = new Explorer(await browser.newPage());
    await explorer.goto(site.url);
    await explorer.field("Sensor log").setInputFiles(log);
    await explorer.type("Scale", "100");
    await explorer.page.waitForTimeout(10_000);
    const [start, cpuBefore] = [performance.now(), await cpu()];
    await explorer.field("Column").selectOption("Column 5");
    const bytes = await finished(explorer.page);
    return { wall: (performance.now() - start) / 1000, cpu: (await cpu()) - cpuBefore, bytes };
  } finally {
    await browser.close();
  }
}

const [folder, rows, site] = [mkdtempSync(join(tmpdir(), "vdb-")), millionRows(), await serve()];
try {
  for (const millions of [1, 10]) {
    const log = join(folder, `${millions}.csv`);
    for (let written = 0; written < millions; written++) appendFileSync(log, rows);
    const results = {
      awk: command("awk", "-F,", "{ counts[int($5 * 100 + 0.5)]++ }", log),
      vdb: command("target/release/vdb", "samples", log, "--bits", "10", "--column", "5", "--scale", "100"),
      page: await onPage(site, log),
    };
    for (const [name, { wall, cpu, bytes }] of Object.entries(results)) {
      const size = `${(statSync(log).size / 1e6).toFixed(0)} MB`;
      console.log(
        `${size} ${name}: ${wall.toFixed(2)} s, ${cpu.toFixed(2)} s of CPU, ${(bytes / 1e6).toFixed(1)} MB`,
      );
    }
  }
} finally {
  site.close();
  rmSync(folder, { recursive: true });
}
