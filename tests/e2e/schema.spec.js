// The published JSON Schema, against the files that the product reads and writes.
import Ajv from "ajv";
import { readFile, readdir } from "node:fs/promises";
import { expect, test } from "./explorer.js";

const read = async (path) => JSON.parse(await readFile(path, "utf8"));
const validate = new Ajv().compile(await read("docs/design.schema.json"));
const errors = (design) => (validate(design) ? [] : validate.errors);

test("the schema accepts every reference design, and one with every field", async () => {
  const paths = (await readdir("tests/core", { recursive: true })).filter((path) =>
    path.endsWith(".design.json"),
  );
  expect(paths.length).toBeGreaterThan(10);
  for (const path of paths) expect(errors(await read(`tests/core/${path}`)), path).toEqual([]);
});

test("the schema accepts what the page saves, and refuses a misspelt field", async ({ explorer }) => {
  const design = await explorer.design();
  expect(errors(design)).toEqual([]);
  expect(errors({ ...design, budget: { ...design.budget, falsestop: 1 } })).not.toEqual([]);
});
