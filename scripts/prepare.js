// Builds what the package ships. npm runs this for `npm pack` and for an install from a git URL.

import { realpathSync } from "node:fs";
import { main, root } from "./lib/shell.js";
import { buildLibrary, buildSite } from "./lib/site.js";

// npm also runs it when it installs this checkout's own dependencies, which needs no build.
const { npm_command: command = "", npm_config_local_prefix: project = root } = process.env;
const isOwnInstall =
  !["pack", "publish", "run", "run-script"].includes(command) &&
  realpathSync(project) === realpathSync(root);

await main(async () => {
  if (isOwnInstall) return;
  await buildSite();
  buildLibrary();
});
