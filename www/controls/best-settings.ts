import { type Settings, settings } from "../state/settings.ts";
import { messageOf, sentence } from "../state/text.ts";
import { button, h, setText } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";

const LABEL = "Best K and θ";

/** Searches for the settings with the least error. The search ends if its inputs change. */
export function bestSettingsButton(page: Page): HTMLElement {
  const problem = h("p", { class: "problem", role: "alert" });
  let search: { inputs: unknown[]; controller: AbortController } | undefined;
  const inputs = () => [page.state.model, settings.get(page.state)];

  async function find(): Promise<void> {
    const controller = new AbortController();
    search = { inputs: inputs(), controller };
    setText(element, "Stop searching");
    setText(problem, "");
    try {
      const best = await page.ask<Partial<Settings>>("best-settings", settings.get(page.state), {
        signal: controller.signal,
      });
      page.update((state) => settings.set(state, best));
    } catch (error) {
      if (!controller.signal.aborted) setText(problem, sentence(messageOf(error)));
    }
    search = undefined;
    setText(element, LABEL);
  }

  const element = button(LABEL, () => (search ? search.controller.abort() : find()));
  page.watch(() => {
    if (search?.inputs.some((input, index) => input !== inputs()[index])) search.controller.abort();
    setText(problem, "");
  });
  return h("div", { class: "when" }, element, problem);
}
