// Lays the page out, and starts it.

import { EngineSource } from "../compute/engine-source.ts";
import { modelControls } from "../controls/model.ts";
import { DESCRIBE } from "../editor/action.ts";
import { startPlots } from "../figure/draw.ts";
import { isWriting } from "../lessons/writing/is-writing.ts";
import { engine as library } from "../lib/runtime/engine.ts";
import { initialState, VIEW_TITLES } from "../state/state.ts";
import { Store } from "../state/store.ts";
import { type Action, actionButton, onDemand } from "../ui/actions.ts";
import { fill, h } from "../ui/dom.ts";
import { declareScreens } from "../ui/screens.ts";
import { connectAddress } from "./address.ts";
import { Focuser } from "./focus.ts";
import { headerParts } from "./header.ts";
import { firstLessonButton, lessonSlot } from "./lesson-slot.ts";
import { presetMenu, presetStory } from "./presets.ts";
import { type OpenView, Session } from "./session.ts";
import { Status } from "./status.ts";

const FORMULAS: Action = { label: "Formulas", load: () => import("./formulas-pane.ts") };

export async function startApp(header: HTMLElement, main: HTMLElement): Promise<void> {
  if (typeof WebAssembly !== "object") throw new Error("this browser has WebAssembly switched off");
  const engine = new EngineSource();
  await Promise.all([engine.get().then((module) => library.start(module)), startPlots()]);
  const store = new Store(initialState);
  const status = new Status(main);
  const address = await connectAddress(store, (problem) => status.setLinkProblem(problem));

  const intro = h("p", { class: "intro" });
  const controls = h("div", { class: "view-controls" });
  const stage = h("div", { class: "stage" });
  const panel = h("section", { class: "panel", "aria-label": "Controls" });
  const onOpen = (open: OpenView) => {
    document.title = `${VIEW_TITLES[open.id]} · lnsum: sums of lognormals`;
    main.dataset.view = open.id;
    fill(model, !open.view.ownModel && sharedModel);
    fill(intro, h("span", {}, `${open.view.intro} `), actionButton(page, FORMULAS));
    if (open.id === "compare") intro.append(" ", firstLessonButton(page));
    fill(controls, ...open.mounted.controls);
    fill(stage, ...open.mounted.stage);
    declareScreens(stage, open.mounted.screens);
    stage.scrollTop = 0;
  };
  const onChange = () => focuser.refresh(store.state);
  const session = new Session({ store, status, address, engine }, { onOpen, onChange });
  const { page } = session;
  const focuser = new Focuser(page, stage, panel);
  const sharedModel = modelControls(page, DESCRIBE);
  const model = h("div", { class: "model-controls" });

  header.append(...headerParts(page));
  fill(panel, presetMenu(page), model, controls);
  const lead = [lessonSlot(page, status), intro, presetStory(page), focuser.picker, status.element];
  fill(main, h("div", { class: "lead" }, ...lead), panel, stage);
  page.onReplace(() => status.setLinkProblem(null));
  session.refresh();
  if (isWriting()) {
    const resume = async () => (await import("../lessons/writing/bar.ts")).showBar(page);
    await onDemand("Your lesson", resume)();
  }
}
