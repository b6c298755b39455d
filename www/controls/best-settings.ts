import type { Tuning } from "../compute/tasks/best-settings.ts";
import { type Settings, settings } from "../state/settings.ts";
import { messageOf, sentence } from "../state/text.ts";
import { button, h, setText } from "../ui/dom.ts";
import type { Page } from "../ui/view.ts";

/** Searches for the settings with the least error. The search ends if its inputs change. */
function searchButton(
  page: Page,
  label: string,
  keepsOrders: boolean,
  problem: HTMLElement,
): HTMLElement {
  let search: { inputs: unknown[]; controller: AbortController } | undefined;
  const inputs = () => [page.state.model, settings.get(page.state)];

  async function find(): Promise<void> {
    const controller = new AbortController();
    search = { inputs: inputs(), controller };
    setText(element, "Stop searching");
    setText(problem, "");
    try {
      const question: Tuning = { current: settings.get(page.state), keepsOrders };
      const best = await page.ask<Partial<Settings>>("best-settings", question, {
        signal: controller.signal,
      });
      page.update((state) => settings.set(state, best));
    } catch (error) {
      if (!controller.signal.aborted) setText(problem, sentence(messageOf(error)));
    }
    search = undefined;
    setText(element, label);
  }

  const element = button(label, () => (search ? search.controller.abort() : find()));
  page.watch(() => {
    if (search?.inputs.some((input, index) => input !== inputs()[index])) search.controller.abort();
    setText(problem, "");
  });
  return element;
}

/** The buttons that tune the references for the orders on show, or the orders too. */
export function bestSettingsButton(page: Page): HTMLElement {
  const problem = h("p", { class: "problem", role: "alert" });
  const buttons = [
    searchButton(page, "Tune for this K", true, problem),
    searchButton(page, "Best K and θ", false, problem),
  ];
  return h("div", {}, h("div", { class: "row" }, ...buttons), problem);
}
