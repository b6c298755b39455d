// What the build scripts check, and what they may do to the user's system.

import assert from "node:assert/strict";
import { chmodSync, cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { checkNode, npmCommand, root } from "../../scripts/lib/shell.js";
import { execute, temporaryProject } from "../support/project.js";

const installer = (project) => pathToFileURL(join(project, "scripts/lib/install.js"));

const runModule = (cwd, text, env) =>
  execute(cwd, process.execPath, ["--input-type=module", "-e", text], env);

test("a Node that Vite cannot use is refused first, by name", () => {
  for (const version of ["20.19.0", "20.20.2", "22.12.0", "23.0.0", "24.1.0"]) checkNode(version);
  for (const version of ["18.20.8", "20.18.3", "21.7.3"])
    assert.throws(() => checkNode(version), /needs Node 22\.12/);
  const old = 'Object.defineProperty(process.versions, "node", { value: "22.11.0" });';
  assert.throws(
    () => runModule(root, `${old} await import("./scripts/build.js");`),
    /This is Node 22\.11\.0/,
  );
});

test("packages that are there but do not load are installed again", () => {
  for (const [vite, expected] of [
    ["", ""],
    ['throw new Error("Cannot find native binding");', "ci"],
  ]) {
    const packages = {
      "": { devDependencies: { vite: "8" } },
      "node_modules/vite": { version: "8.0.0" },
    };
    const project = temporaryProject({
      "package.json": '{ "type": "module" }',
      "package-lock.json": JSON.stringify({ packages }),
      "node_modules/vite/package.json": '{ "version": "8.0.0", "main": "index.js" }',
      "node_modules/vite/index.js": vite,
      "npm-cli.js":
        'import { writeFileSync } from "node:fs"; writeFileSync("log", process.argv[2]);',
      log: "",
    });
    cpSync(join(root, "scripts"), join(project, "scripts"), { recursive: true });
    runModule(project, `(await import("${installer(project)}")).installNpmPackages();`, {
      npm_execpath: join(project, "npm-cli.js"),
    });
    assert.equal(readFileSync(join(project, "log"), "utf8"), expected);
  }
});

test("npm starts without a shell", () => {
  assert.match(execute(root, ...npmCommand("npm", ["--version"])), /^\d+\.\d+/);
});

test("sudo is not used unasked, except in CI", { skip: process.platform === "win32" }, () => {
  /** The commands that are run, by stand-ins that only write down their names and arguments. */
  const commands = (user, CI) => {
    const standIn = (name) => [name, `#!/bin/sh\necho ${name} "$@" >> "$PATH/log"\n`];
    const folder = temporaryProject(Object.fromEntries(["sudo", "apt-get"].map(standIn)));
    for (const name of ["sudo", "apt-get"]) chmodSync(join(folder, name), 0o755);
    const program = `process.getuid = () => ${user};
      (await import("${installer(root)}")).installDebianPackages(["example"]);`;
    runModule(folder, program, { PATH: folder, CI });
    return existsSync(join(folder, "log")) ? readFileSync(join(folder, "log"), "utf8") : "";
  };
  assert.equal(commands(1000, ""), "");
  assert.equal(commands(1000, "false"), "");
  assert.match(commands(1000, "true"), /^sudo -n apt-get install .* example$/m);
  assert.match(commands(0, ""), /^apt-get install .* example$/m);
});
