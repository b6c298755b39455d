// What a worker can run: each view's computation, and the tasks of every layer.

import { type Program, serve } from "../compute/jobs.ts";

const programs = import.meta.glob<Program>(
  ["../views/*/compute.ts", "../views/*/tasks/*.ts", "../*/tasks/*.ts"],
  {
    import: "default",
  },
);

export const receive = serve((wanted) => {
  const ending = "view" in wanted ? `/views/${wanted.view}/compute.ts` : `/tasks/${wanted.task}.ts`;
  const [, load] = Object.entries(programs).find(([path]) => path.endsWith(ending)) ?? [];
  if (!load) throw new Error(`there is no program ${ending}`);
  return load();
});
