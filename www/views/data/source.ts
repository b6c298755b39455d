// Where the data come from: a file, pasted text, or draws of the page's sum.

import { group, when } from "../../controls/fields.ts";
import { seedButton } from "../../controls/sampling.ts";
import { slider } from "../../controls/slider.ts";
import { createIntake, type Intake, pastedSource } from "../../editor/intake.ts";
import type { SampleTable } from "../../lib/tables.ts";
import { sampleOf } from "../../state/samples.ts";
import { MAX_SAMPLES } from "../../state/settings.ts";
import { AUTOMATIC_FITS, data } from "../../state/slices/data.ts";
import type { State } from "../../state/state.ts";
import { button, h } from "../../ui/dom.ts";
import type { Page } from "../../ui/view.ts";
import { ATTACHMENT, type Attachment } from "./attachment.ts";
import { SampleOpener } from "./opener.ts";

/** Keeps the workers supplied with the data that the state names, also after Back. */
export function attachSamples(page: Page): void {
  page.watch((state) => {
    const { digest } = data.get(state);
    const sample = sampleOf(state);
    const attached = page.attachments.get(ATTACHMENT) as Attachment | undefined;
    if (sample && attached?.digest !== digest) {
      page.attach(ATTACHMENT, { digest, values: sample.values });
    }
  });
}

export function sampleIntake(page: Page): Intake {
  const opener = new SampleOpener();
  const intake = createIntake<SampleTable>(page, {
    kind: "sample",
    prompt: "Open, drop or paste a column of positive numbers.",
    async accept({ values }, name) {
      await page.ask("check-sample", values);
      page.update((state) => opener.open(state, { name, values }));
    },
  });
  page.onReplace(intake.clear);
  document.addEventListener("paste", (event) => {
    const isElsewhere = (event.target as Element).closest?.("input, textarea, dialog");
    const source = pastedSource(event);
    if (source && intake.element.isConnected && !isElsewhere) intake.read(source);
  });
  return intake;
}

export function sourceControls(page: Page, intake: Intake): HTMLElement {
  const draws = slider(page, {
    name: "draws",
    label: "Draws",
    value: data.bind("draws"),
    track: { min: 100, max: MAX_SAMPLES, step: 0.1 },
    logarithmic: true,
    tools: [seedButton(page)],
  });
  const isDrawn = (state: State) => data.get(state).source === null;
  function useDraws(): void {
    intake.clear();
    page.update((state) => data.set(state, { source: null, digest: null, ...AUTOMATIC_FITS }));
  }
  const back = h("div", { class: "row" }, button("Use draws of the sum", useDraws));
  return group(
    "The data",
    intake.element,
    when(page, isDrawn, draws.element),
    when(page, (state) => !isDrawn(state), back),
  );
}
