// The workers' entry point. Safari runs an entry a second time if a lazily loaded file imports from
// it, so this one holds nothing that they share.

const jobs = import("./programs.ts");
jobs.catch(reportError);

addEventListener("message", async ({ data }) => (await jobs).receive(data));
