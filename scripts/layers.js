// node scripts/layers.js: fails if a layer imports from a higher one, or if files form a cycle.

import { layerFaults } from "./lib/layers.js";
import { Failure, main } from "./lib/shell.js";

await main(() => {
  const faults = layerFaults();
  if (faults.length > 0)
    throw new Failure(`${faults.join("\n")}\n\nThe layers are listed in scripts/lib/layers.js.`);
});
