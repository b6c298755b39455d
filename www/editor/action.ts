import type { Action } from "../ui/actions.ts";

export const DESCRIBE: Action = { label: "Edit terms", load: () => import("./editor.ts") };

/** The same editor, which starts empty if the page still shows its opening sum. */
export const DESCRIBE_OWN: Action = {
  label: "Describe your own sum",
  load: async () => ({ open: (await import("./editor.ts")).openForOwnSum }),
};
