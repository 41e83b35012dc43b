import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { jobReference } from "../scripts/job-reference.js";
import { ROOT } from "./support/cli.js";

const read = (page) => readFileSync(join(ROOT, page), "utf8");
const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

test("the job reference is the schema's (run `npm run docs`)", () => {
  expect(read("docs/job-reference.md")).toBe(jobReference());
});

test("the README lists every page, and no link is broken", () => {
  for (const page of PAGES.slice(1)) expect(read("README.md")).toContain(`(${page})`);
  for (const page of PAGES) {
    for (const [, target] of read(page).matchAll(/\]\(([^)#:]+)(?:#[^)]*)?\)/g)) {
      expect(existsSync(join(ROOT, dirname(page), target)), `${page} links to ${target}`).toBe(true);
    }
  }
});
