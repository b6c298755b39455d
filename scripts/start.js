// npm start -- [--port N]

import { readArguments, serveExplorer } from "../bin/command.js";
import { main } from "./lib/shell.js";
import { buildSite } from "./lib/site.js";

await main(async () => {
  const { port } = readArguments();
  await buildSite();
  await serveExplorer(port);
});
