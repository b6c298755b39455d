// npm run bench -- [--write] [peers] [page] [growth]

import { main, run } from "./lib/shell.js";
import { buildSite } from "./lib/site.js";

await main(async () => {
  await buildSite();
  const args = ["--import", "tsx", "bench/main.ts", ...process.argv.slice(2)];
  run(process.execPath, args, { stdio: "inherit" });
});
