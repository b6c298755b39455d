// npm run build -- [--fast]

import { parseArgs } from "node:util";
import { main } from "./lib/shell.js";
import { buildSite } from "./lib/site.js";

await main(async () => {
  await buildSite(parseArgs({ options: { fast: { type: "boolean" } } }).values);
  console.error("The site is in dist/.");
});
