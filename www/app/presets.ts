// The menu of every view's presets, and the story of the one in use.

import { applyPreset, EXAMPLES, type Preset } from "../state/preset.ts";
import { display } from "../state/settings.ts";
import { VIEW_IDS } from "../state/state.ts";
import { assign, h, setText } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";

const byFile = import.meta.glob<Preset[]>("../views/*/presets.ts", {
  import: "presets",
  eager: true,
});

const PRESETS = VIEW_IDS.flatMap((view) => byFile[`../views/${view}/presets.ts`] ?? []);

const find = (id: string | null) => PRESETS.find((preset) => preset.id === id);

export function presetMenu(page: Page): HTMLElement {
  const groups = [...new Set([EXAMPLES, ...PRESETS.map(({ group }) => group)])].map((name) => {
    const members = PRESETS.filter(({ group }) => group === name);
    return h(
      "optgroup",
      { label: name === EXAMPLES ? name : `Reproduce the papers · ${name}` },
      ...members.map(({ id, title }) => h("option", { value: id }, title)),
    );
  });
  const onchange = () => {
    const preset = find(menu.value);
    if (preset) page.update((state) => applyPreset(preset, state));
  };
  const prompt = h("option", { value: "", disabled: true }, "Choose an example…");
  const menu = h("select", { name: "preset", onchange }, prompt, ...groups);
  page.watch((state) => assign(menu, { value: find(display.get(state).preset)?.id ?? "" }));
  return h("label", { class: "field" }, h("span", {}, "Preset"), menu);
}

export function presetStory(page: Page): HTMLElement {
  const element = h("p", { class: "story" });
  page.watch((state) => {
    const preset = find(display.get(state).preset);
    setText(element, (preset?.views.includes(state.view) && preset.story) || "");
  });
  return element;
}
