import type { Action } from "../ui/actions.ts";

export const DESCRIBE: Action = { label: "Edit terms", load: () => import("./editor.ts") };
