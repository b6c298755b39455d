// The manual that is served with the site.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { manualFiles } from "../../scripts/lib/manual.js";
import { init } from "../../www/lib/index.ts";
import { readLink } from "../../www/state/link.ts";

await init();

const files = manualFiles();

function leadsSomewhere(page, address) {
  if (address.startsWith("../#")) return Boolean(readLink(address.slice(3)));
  if (/^(https:|\.\.\/(icon\.svg)?$)/.test(address)) return true;
  const [file, id] = address.split("#");
  const target = files.get(file ? `manual/${file}` : page);
  return target !== undefined && (!id || target.includes(`id="${decodeURIComponent(id)}"`));
}

test("every link of the manual leads to a page, a heading or a state of the explorer", () => {
  const links = [...files]
    .filter(([page]) => page.endsWith(".html"))
    .flatMap(([page, html]) =>
      [...html.matchAll(/ (?:href|src)="([^"]*)"/g)].map(([, address]) => [
        page,
        address.replaceAll("&amp;", "&"),
      ]),
    );
  assert.ok(links.length > 100);
  assert.deepEqual(
    links.filter(([page, address]) => !leadsSomewhere(page, address)),
    [],
  );
});

test("the pages that About names are in the manual", () => {
  const source = readFileSync(new URL("../../www/app/about.ts", import.meta.url), "utf8");
  const pages = [...source.matchAll(/manual\("([\w-]+)"/g)].map(([, page]) => page);
  assert.ok(pages.includes("corrections"));
  for (const page of pages) assert.ok(files.has(`manual/${page}.html`), page);
});
