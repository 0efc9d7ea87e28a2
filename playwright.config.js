import { defineConfig } from "@playwright/test";
import { CHROMIUM } from "./tests/e2e/site.js";

export default defineConfig({
  testDir: "tests/e2e",
  forbidOnly: true,
  // Each page has a pool of threads, so one at a time already fills the machine.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  reporter: "list",
  use: { viewport: { width: 1440, height: 900 }, launchOptions: { executablePath: CHROMIUM } },
});
