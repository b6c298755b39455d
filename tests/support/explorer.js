// Reading and driving the explorer as its users do.

import { readFileSync } from "node:fs";
import { settled } from "./browser.js";

export async function choosePreset(page, id) {
  await page.selectOption("select[name=preset]", id);
  await settled(page);
}

export async function openView(page, title) {
  await page.getByRole("link", { name: title, exact: true }).click();
  await settled(page);
}

export async function press(scope, name) {
  await scope.getByRole("button", { name, exact: true }).first().click();
  await settled(scope.page?.() ?? scope);
}

/** Unfolds the view's further controls. */
export async function openMore(page) {
  await page.locator(".view-controls summary", { hasText: "More" }).click();
}

/** Chooses from one of the model's folded menus: "dependence", "count" or "unit". */
export async function chooseForModel(page, name, value) {
  await page.$eval(".model-controls details", (fold) => fold.setAttribute("open", ""));
  await page.selectOption(`select[name=${name}]`, value);
  await settled(page);
}

/** The box beside the slider with this label. */
export const boxOf = (page, label) => page.getByRole("spinbutton", { name: `${label}, typed` });

export async function typeValue(page, label, value) {
  await boxOf(page, label).first().fill(String(value));
  await page.keyboard.press("Enter");
  await settled(page);
}

/** The Compare view's table: each estimator's L² error, and the paper's if it is shown. */
export async function l2Errors(page) {
  const rows = await page.$$eval("#l2-errors tbody tr", (rows) =>
    rows.map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
  return Object.fromEntries(
    rows.map(([name, ...numbers]) => [name, numbers.slice(0, -1).map(Number)]),
  );
}

/** The bytes of the file that a button saves. */
export async function saved(scope, name) {
  const [download] = await Promise.all([scope.page().waitForEvent("download"), press(scope, name)]);
  return readFileSync(await download.path());
}

/** A point of an element, at these shares of its width and height. */
export async function pointOn(locator, across, down = 0.5) {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + across * width, y + down * height];
}

/** Presses the mouse on an element, and moves it there without letting go. */
export async function dragAlong(locator, from, to) {
  const page = locator.page();
  await locator.scrollIntoViewIfNeeded();
  await page.mouse.move(...(await pointOn(locator, from)));
  await page.mouse.down();
  await page.mouse.move(...(await pointOn(locator, to)), { steps: 4 });
  await settled(page);
}

/** The x range that a figure shows, as its text equivalent gives it. */
export async function rangeOf(page, id) {
  const text = await page.getAttribute(`#${id} canvas`, "aria-label");
  return text
    .match(/from (.+?) to (.+?)\. It/)
    .slice(1)
    .map(amountIn);
}

export const amountIn = (text) => Number(text.replaceAll(",", "").replace(" million", "e6"));

/** Opens a figure's export menu, and returns the file that one of its items saves. */
export async function exported(figure, format) {
  await press(figure, "Export");
  return saved(figure, `Save as ${format}`);
}
