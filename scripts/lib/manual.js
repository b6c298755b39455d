// The Vite plugin that serves the README and docs/ with the site, as the pages of manual/.

import { readdirSync, readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { Marked } from "marked";
import { root } from "./shell.js";

/** The docs link to the explorer at the address of `npm start`. */
const LOCAL_EXPLORER = "http://127.0.0.1:4173/";

const POLICY = "default-src 'none'; style-src 'self'; img-src 'self'; base-uri 'none'";

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".css": "text/css", ".png": "image/png" };

/**
 * Where a link of the docs leads from a page of the manual. `undefined` stands for a file of the
 * repository, which the site lacks.
 * @param {string} href
 */
function addressOf(href) {
  if (href.startsWith(LOCAL_EXPLORER)) return `../${href.slice(LOCAL_EXPLORER.length)}`;
  if (/^(https?:|#)/.test(href)) return href;
  const path = href.replace(/^docs\//, "").replace(/^\.\.\/README\.md/, "index.md");
  if (path.startsWith("images/")) return path;
  return /^[\w-]+\.md(#|$)/.test(path) ? path.replace(".md", ".html") : undefined;
}

/**
 * A heading's id as GitHub makes it, so that one link works there and here.
 * @param {string} heading
 */
const slugOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");

/** @param {string} markdown */
function pageOf(markdown) {
  /** @type {Map<string, number>} */
  const slugCounts = new Map();
  const marked = new Marked({
    walkTokens(token) {
      if (token.type === "link" || token.type === "image") token.href = addressOf(token.href) ?? "";
    },
    renderer: {
      link({ href, tokens }) {
        // `false` leaves the link to marked.
        return href ? false : this.parser.parseInline(tokens);
      },
      heading({ depth, text, tokens }) {
        const slug = slugOf(text);
        const earlier = slugCounts.get(slug) ?? 0;
        slugCounts.set(slug, earlier + 1);
        const id = earlier > 0 ? `${slug}-${earlier}` : slug;
        return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
    },
  });
  // Wide tables and code scroll sideways, so the keyboard must reach them.
  const body = marked
    .parse(markdown, { async: false })
    .replace(/<(table|pre)>/g, '<$1 tabindex="0">');
  const title = /<h1[^>]*>(.*)<\/h1>/.exec(body)?.[1].replace(/<[^>]+>/g, "");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · the lnsum manual</title>
<link rel="icon" href="../icon.svg" type="image/svg+xml">
<link rel="stylesheet" href="manual.css">
<nav><a href="../">The explorer</a><a href="index.html#the-manual">The manual’s contents</a></nav>
<main>
${body}</main>
`;
}

/**
 * The manual's files, by their paths in the site.
 * @returns {Map<string, string | Buffer>}
 */
export function manualFiles() {
  /** @param {string} path */
  const read = (path) => readFileSync(join(root, path));
  /** @type {Map<string, string | Buffer>} */
  const files = new Map();
  files.set("manual/index.html", pageOf(String(read("README.md"))));
  files.set("manual/manual.css", read("scripts/lib/manual.css"));
  for (const name of readdirSync(join(root, "docs")).filter((name) => name.endsWith(".md")))
    files.set(`manual/${name.replace(/md$/, "html")}`, pageOf(String(read(`docs/${name}`))));
  for (const name of readdirSync(join(root, "docs/images")))
    files.set(`manual/images/${name}`, read(`docs/images/${name}`));
  return files;
}

/** @returns {import("vite").Plugin} */
export function manual() {
  return {
    name: "lnsum-manual",
    generateBundle() {
      for (const [fileName, source] of manualFiles())
        this.emitFile({ type: "asset", fileName, source });
    },
    configureServer({ middlewares }) {
      middlewares.use(({ url = "" }, response, next) => {
        const file = url.startsWith("/manual/") && manualFiles().get(url.slice(1));
        if (!file) return next();
        response.setHeader("Content-Type", TYPES[extname(url)] ?? "application/octet-stream");
        response.end(file);
      });
    },
  };
}
