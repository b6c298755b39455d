// The menu of every view's presets, and the story of the one in use.

import { applyPreset, EXAMPLES, type Preset } from "../state/preset.ts";
import { display } from "../state/settings.ts";
import { VIEW_IDS } from "../state/state.ts";
import { assign, h, setText } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";
import { PREPRINT } from "../views/tilting/presets.ts";

const byFile = import.meta.glob<Preset[]>("../views/*/presets.ts", {
  import: "presets",
  eager: true,
});

const PRESETS = VIEW_IDS.flatMap((view) => byFile[`../views/${view}/presets.ts`] ?? []);

export const findPreset = (id: string | null) => PRESETS.find((preset) => preset.id === id);

function optionsOf(name: string): HTMLElement {
  const members = PRESETS.filter(({ group }) => group === name);
  return h(
    "optgroup",
    { label: name === EXAMPLES ? name : `Reproduce the papers · ${name}` },
    ...members.map(({ id, title }) => h("option", { value: id }, title)),
  );
}

export function presetMenu(page: Page): HTMLElement {
  const names = new Set([EXAMPLES, ...PRESETS.map(({ group }) => group)]);
  const groups = [...names].filter((name) => name !== PREPRINT).map(optionsOf);
  // The preprint's many tables are one entry, which opens the first of them and lists the rest.
  const unfolded = optionsOf(PREPRINT);
  const first = PRESETS.find(({ group }) => group === PREPRINT);
  const folded = h("option", { value: first?.id }, `${PREPRINT}…`);
  const onchange = () => {
    const preset = findPreset(menu.value);
    if (preset) page.update((state) => applyPreset(preset, state));
  };
  const prompt = h("option", { value: "", disabled: true }, "Choose an example…");
  const menu = h("select", { name: "preset", onchange }, prompt, ...groups, folded);
  page.watch((state) => {
    const preset = findPreset(display.get(state).preset);
    const last = preset?.group === PREPRINT ? unfolded : folded;
    if (menu.lastChild !== last) menu.lastChild?.replaceWith(last);
    assign(menu, { value: preset?.id ?? "" });
  });
  return h("label", { class: "field" }, h("span", {}, "Preset"), menu);
}

export function presetStory(page: Page): HTMLElement {
  const element = h("p", { class: "story" });
  page.watch((state) => {
    const preset = findPreset(display.get(state).preset);
    setText(element, (preset?.views.includes(state.view) && preset.story) || "");
  });
  return element;
}
