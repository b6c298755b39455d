// The npm package, installed outside the checkout.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { serve } from "../../bin/server.js";
import { npmProgram } from "../../scripts/lib/install.js";
import { npmCommand, root } from "../../scripts/lib/shell.js";
import { targetDirectory } from "../../scripts/lib/wasm.js";
import { launchChromium, newTab, settled } from "../support/browser.js";
import { execute, repositoryUrl, temporaryProject, USER_ENV } from "../support/project.js";

const npm = (cwd, args, env) => execute(cwd, ...npmCommand("npm", args), env);
const npx = (cwd, args) => execute(cwd, ...npmCommand("npx", args));
const node = (cwd, args) => execute(cwd, process.execPath, args);

function appWith(dependencies, env) {
  const app = temporaryProject({ "package.json": '{ "type": "module", "private": true }' });
  cpSync(join(root, "tests/package/app"), app, { recursive: true });
  npm(app, ["install", "--prefer-offline", ...dependencies], env);
  return app;
}

function assertRight({ pdf, l2Error, sample }) {
  assert.ok(Math.abs(pdf - 0.138863932824) < 1e-10, `pdf is ${pdf}`);
  assert.ok(Math.abs(l2Error / 1.438e-2 - 1) < 5e-3, `l2Error is ${l2Error}`);
  assert.deepEqual(sample, [1.5, 2.5, 4]);
}

function assertWorksInNode(app) {
  const program = 'import { use } from "./use.js"; console.log(JSON.stringify(await use()));';
  assertRight(JSON.parse(node(app, ["--input-type=module", "-e", program])));
}

async function inChromium(url, body) {
  const browser = await launchChromium();
  try {
    const { page, problems } = await newTab(browser, url);
    await page.goto(url);
    await body(page);
    assert.deepEqual(problems, []);
  } finally {
    await browser.close();
  }
}

const assertWorksInPage = (url) =>
  inChromium(url, async (page) => {
    const [inPage, inWorker] = await page.evaluate(() => globalThis.results);
    assertRight(inPage);
    assertRight(inWorker);
  });

async function assertServesExplorer(app) {
  const command = npmProgram("lnsum", "lnsum", app);
  const server = spawn(process.execPath, [command, "--port", "0"], { cwd: app, env: USER_ENV });
  try {
    const [printed] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
    const [url, port] = String(printed).match(/http:\/\/127\.0\.0\.1:(\d+)\//);
    await inChromium(url, async (page) => {
      await settled(page);
      assert.match(await page.locator("main table").first().innerText(), /Fenton/);
    });
    assert.equal((await fetch(`${url}..%2fpackage.json`)).status, 404);
    assert.equal((await fetch(`${url}%`)).status, 404);
    assert.throws(() => node(app, [command, "--port", port]), /it is in use/);
  } finally {
    server.kill();
  }
}

let packed;
let app;

before(() => {
  const destination = temporaryProject();
  const listing = npm(root, ["pack", "--json", "--pack-destination", destination]);
  // npm 12 prints an object by package name, and earlier versions a list.
  const [{ filename }] = Object.values(JSON.parse(listing));
  packed = join(destination, filename);
  app = appWith([packed]);
});

test("installing the packed package builds nothing and needs nothing else", () => {
  const { packages } = JSON.parse(readFileSync(join(app, "package-lock.json"), "utf8"));
  assert.deepEqual(Object.keys(packages), ["", "node_modules/lnsum"]);
  assert.equal(packages["node_modules/lnsum"].hasInstallScript, undefined);
});

test("it works in Node", () => assertWorksInNode(app));

test("its types compile under --strict", () => {
  for (const [module, resolution] of [
    ["nodenext", "nodenext"],
    ["esnext", "bundler"],
  ]) {
    const flags = ["--module", module, "--moduleResolution", resolution, "--target", "es2022"];
    const tsc = npmProgram("typescript", "tsc");
    assert.equal(node(app, [tsc, "--strict", "--noEmit", ...flags, "typed.ts"]), "");
  }
});

test("it works in a page and a worker bundled by Vite", async (t) => {
  node(app, [npmProgram("vite", "vite"), "build", "--base", "./"]);
  const site = await serve(join(app, "dist"), { base: "/app/" });
  t.after(site.close);
  await assertWorksInPage(site.url);
});

for (const [version, dependencies] of [
  ["7", ["vite@7"]],
  ["8", []],
]) {
  test(`it works under the dev server of Vite ${version}`, async (t) => {
    const project = appWith([packed, ...dependencies]);
    const { resolve } = createRequire(
      join(dependencies.length > 0 ? project : root, "package.json"),
    );
    const { createServer } = await import(pathToFileURL(resolve("vite")));
    const server = await createServer({
      root: project,
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0 },
    });
    t.after(() => server.close());
    await server.listen();
    await assertWorksInPage(server.resolvedUrls.local[0]);
  });
}

test("the lnsum command serves the explorer", () => assertServesExplorer(app));

test("npx lnsum explains its flags", () => {
  assert.match(npx(app, ["lnsum", "--help"]), /--port N/);
  assert.throws(() => npx(app, ["lnsum", "--port", "http"]), /--port is "http"/);
  assert.throws(() => npx(app, ["lnsum", "--open"]), /Unknown option '--open'/);
});

test("it installs from a git URL", async () => {
  // Sharing cargo's folder saves compiling the same sources again.
  const fromGit = appWith(["--allow-git=all", `git+${repositoryUrl()}`], {
    CARGO_TARGET_DIR: targetDirectory("."),
  });
  assertWorksInNode(fromGit);
  await assertServesExplorer(fromGit);
});
