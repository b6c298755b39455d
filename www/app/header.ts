import { writeLink } from "../state/link.ts";
import { openView } from "../state/preset.ts";
import { display } from "../state/settings.ts";
import { type State, VIEW_IDS, VIEW_TITLES, type ViewId } from "../state/state.ts";
import { type Action, actionButton } from "../ui/actions.ts";
import { assign, h } from "../ui/dom.ts";
import { iconButton } from "../ui/icons.ts";
import { toggleTheme } from "../ui/theme.ts";
import type { Page } from "../ui/view.ts";

const PAGE_ACTIONS: Action[] = [
  { label: "Lessons", load: () => import("../lessons/menu.ts") },
  { label: "Share", load: () => import("../editor/share/share.ts") },
  { label: "About", load: () => import("./about.ts") },
];

/** A link to a state that follows from the current one. */
function stateLink(page: Page, text: string, target: (state: State) => State): HTMLAnchorElement {
  const link = h("a", {}, text);
  page.watch((state) => {
    if (!page.isHeld) link.href = writeLink(target(state));
  });
  return link;
}

function tab(page: Page, view: ViewId): HTMLElement {
  const target = (state: State) => {
    if (view === state.view) return state;
    const opened = openView(state, view);
    return display.get(opened).focus ? display.set(opened, { focus: null }) : opened;
  };
  const link = stateLink(page, VIEW_TITLES[view], target);
  link.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    page.update(target);
  });
  page.watch((state) => assign(link, { ariaCurrent: state.view === view ? "page" : null }));
  return link;
}

export function headerParts(page: Page): Node[] {
  const presenting = display.bind("presentation");
  const present = iconButton("present", "Presentation mode", () =>
    page.update((state) => presenting.set(state, !presenting.get(state))),
  );
  const whole = stateLink(page, "Open the full explorer", (state) =>
    display.set(state, { embed: false, ...(!display.get(state).lesson && { focus: null }) }),
  );
  Object.assign(whole, { className: "leave-embed", target: "_blank" });
  page.watch((state) => {
    const { presentation, embed } = display.get(state);
    present.ariaPressed = String(presentation);
    document.documentElement.classList.toggle("presentation", presentation);
    document.documentElement.classList.toggle("embed", embed);
  });
  return [
    h("nav", { "aria-label": "Views" }, ...VIEW_IDS.map((view) => tab(page, view))),
    h(
      "div",
      { class: "tools" },
      ...PAGE_ACTIONS.map((action) => actionButton(page, action)),
      present,
      iconButton("theme", "Switch between the light and dark themes", toggleTheme),
    ),
    whole,
  ];
}
