// Driving the editor of terms and reading the Answers view.

import assert from "node:assert/strict";
import { join } from "node:path";
import { root } from "../../scripts/lib/shell.js";
import { init } from "../../www/lib/index.ts";
import { settled } from "./browser.js";
import { press } from "./explorer.js";

// A link that states its problem is read with the engine.
await init();

export const example = (name) => join(root, "tests/fixtures/inputs", name);

export async function openDialog(page, name) {
  await press(page, name);
  const dialog = page.getByRole("dialog");
  await dialog.waitFor();
  await settled(page);
  return dialog;
}

export const openEditor = (page) => openDialog(page, /^Edit (terms|the plan|the average)$/);

export async function useSum(dialog) {
  await press(dialog, "Use this sum");
  await dialog.waitFor({ state: "detached" });
  await settled(dialog.page());
}

/** `kind` is "terms", "matrix" or "sample". */
export async function openFile(scope, kind, file) {
  await scope.locator(`[data-kind=${kind}] input[type=file]`).setInputFiles(file);
  await settled(scope.page?.() ?? scope);
}

export async function paste(target, text) {
  await target.evaluate((element, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);
  await settled(target.page());
}

export const pasteTable = (dialog, kind, text) =>
  paste(dialog.locator(`[data-kind=${kind}] textarea`), text);

export async function drop(target, name, text) {
  await target.evaluate(
    (element, [name, text]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], name));
      element.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    },
    [name, text],
  );
  await settled(target.page());
}

/** Types into the box with this label, or chooses from the menu with it. */
export async function enter(scope, label, value) {
  const control = scope.getByLabel(label, { exact: true });
  if (await control.evaluate((element) => element.tagName === "SELECT"))
    await control.selectOption(value);
  else await control.fill(String(value)).then(() => control.blur());
  await settled(control.page());
}

/** The unrounded number in the Answers view's table for this question. */
export async function answerTo(page, question) {
  return Number(
    await page.getAttribute(`#answers tr:has([data-question="${question}"]) data`, "value"),
  );
}

export function assertClose(found, expected, tolerance) {
  assert.ok(
    Math.abs(found / expected - 1) <= tolerance,
    `${found} is not within ${tolerance} of ${expected}`,
  );
}
