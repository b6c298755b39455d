import assert from "node:assert/strict";
import { readLink } from "../../www/state/link.ts";
import { FORM_KINDS } from "../../www/state/problem/problem.ts";
import { readSavedFile } from "../../www/state/saved-file.ts";
import { accessibilityFaults, browserTest, settled } from "../support/browser.js";
import {
  assertClose,
  drop,
  enter,
  example,
  openDialog,
  openEditor,
  openFile,
  paste,
  pasteTable,
  useSum,
} from "../support/editor.js";
import { choosePreset, openView, press, saved } from "../support/explorer.js";

const stateOf = (page) => readLink(new URL(page.url()).hash);
const shown = (editor, label) => editor.getByLabel(label, { exact: true }).inputValue();

async function portfolio({ page, open }) {
  await open();
  await choosePreset(page, "portfolio");
  return openEditor(page);
}

browserTest("switching forms and converting correlations keep the model", async (tab) => {
  const editor = await portfolio(tab);
  const { model } = stateOf(tab.page);
  for (const form of [...FORM_KINDS, "mean-cv"]) {
    await enter(editor, "Form of all terms", form);
  }
  assertClose(Number(await shown(editor, "CV of term 1")), Math.sqrt(Math.expm1(0.18 ** 2)), 1e-9);
  await press(editor, "Convert to those of the values");
  const [a, b] = model.sigma;
  const ofValues = Math.expm1(0.15 * a * b) / Math.sqrt(Math.expm1(a * a) * Math.expm1(b * b));
  assertClose(Number(await shown(editor, "Correlation of Equities and Bonds")), ofValues, 1e-5);
  await useSum(editor);
  assert.deepEqual(stateOf(tab.page).model, model);
  const again = await openEditor(tab.page);
  assert.equal(await shown(again, "What the correlations are of"), "values");
  assert.equal(await shown(again, "mean of term 1"), "1.07");
});

browserTest(
  "a user's own sum starts empty, and its boxes read numbers as people type them",
  async ({ page, open }) => {
    await open();
    await openView(page, "Answers");
    const editor = await openDialog(page, "Describe your own sum");
    await enter(editor, "mean of term 1", "85k");
    await enter(editor, "sd of term 1", "1,5");
    await enter(editor, "Weight of term 1", "(80,000)");
    await enter(editor, "Plus a constant", "−80000");
    await enter(editor, "Count of all terms", "chance");
    await enter(editor, "probability of term 1", "half");
    await press(editor, "Use this sum");
    assert.match(
      await editor.locator(".verdict").textContent(),
      /^probability of term 1: “half” is not a number/,
    );
    await enter(editor, "probability of term 1", "0.5%");
    assert.deepEqual(await accessibilityFaults(page), []);
    await useSum(editor);
    const count = { family: "binomial", trials: 1, p: 0.005 };
    assert.deepEqual(stateOf(page).problem, {
      kind: "terms",
      terms: [{ form: "mean-sd", figures: [85_000, 1.5], weight: -80_000, count }],
      constant: -80_000,
    });

    const policy = await openEditor(page);
    await press(policy, "Deductibles and limits");
    await enter(policy, "sd of term 1", "20k");
    await enter(policy, "Weight of term 1", 1);
    await enter(policy, "Deductible of term 1", "50k");
    await enter(policy, "Limit of term 1", "$25,000");
    await useSum(policy);
    assert.deepEqual([stateOf(page).model.deductible, stateOf(page).model.limit], [50_000, 25_000]);

    await press(await openEditor(page), "Start afresh");
    const fresh = page.getByRole("dialog");
    await enter(fresh, "Form of all terms", "decibels");
    await enter(fresh, "mean dB of term 1", "-100 dBm");
    await enter(fresh, "sd dB of term 1", 8);
    await enter(fresh, "Plus a constant", "−104");
    await useSum(fresh);
    assertClose(stateOf(page).model.shift, 10 ** -10.4, 1e-14);
  },
);

browserTest(
  "edits, the horizon and the matrix survive a tick, and a refused matrix stops the sum",
  async ({ page, open }) => {
    await open();
    const editor = await openEditor(page);
    const holdings =
      "Asset,Value,Expected return,Volatility\nShares,600,7%,20%\nBonds,300,3%,5%\nGold,100,2%,15%";
    const matrix = ",Shares,Bonds,Gold\nShares,1\nBonds,0.2,1\nGold,-0.1,0.3,1";
    await pasteTable(editor, "terms", holdings);
    await pasteTable(editor, "matrix", matrix.replaceAll("Gold", "Glod"));
    await press(editor, "Use this sum");
    assert.match(await editor.locator(".verdict").textContent(), /has not been taken yet/);
    await pasteTable(editor, "matrix", matrix);
    await editor.getByRole("button", { name: "Of the logarithms" }).click();
    await enter(editor, "return % of term 2", 4);
    await enter(editor, "Horizon", 3);
    await enter(editor, "Unit of the horizon", "month");
    for (const isTicked of [false, true]) {
      await editor.locator("[data-kind=terms]").getByLabel("Use line 3").setChecked(isTicked);
      await settled(page);
    }
    await useSum(editor);
    const { terms, dependence } = stateOf(page).problem;
    assert.deepEqual(
      [terms[1].figures, terms[1].horizon, dependence.matrix[1]],
      [[4, 5], 0.25, [0.2, 1, 0.3]],
    );
  },
);

browserTest(
  "a plan is typed in its own form, and a look at another kind loses nothing",
  async ({ page, open }) => {
    await open();
    await openView(page, "Answers");
    const editor = await openEditor(page);
    await editor.getByLabel("A savings plan").check();
    await enter(editor, "Starting sum", "20k");
    await press(editor, "Add a stage");
    await enter(editor, "Amount of stage 2", "2,000");
    await editor.getByLabel("An average of prices").check();
    await editor.getByText("The average of 12 prices over one year has mean 102.8").waitFor();
    await editor.getByLabel("A savings plan").check();
    assert.deepEqual(await accessibilityFaults(page), []);
    await useSum(editor);
    const { problem, model } = stateOf(page);
    assert.deepEqual(
      [problem.start, model.weights.length, Math.min(...model.weights)],
      [20_000, 660, -2000],
    );
    assert.equal(await shown(await openEditor(page), "Amount of stage 2"), "2000");
  },
);

browserTest("labels are matched to names, and a matrix is edited in place", async (tab) => {
  const editor = await portfolio(tab);
  const shuffled =
    ",gold,BONDS,Equities,Property\ngold,1\nBONDS,0.1,1\nEquities,0.2,0.3,1\nProperty,0,0,0,1";
  await drop(editor.locator("[data-kind=matrix]"), "m.csv", shuffled);
  await press(editor, "Use this sum");
  assert.match(await editor.locator(".verdict").textContent(), /has not been taken yet/);
  await editor.getByRole("button", { name: "Of the logarithms" }).click();
  await enter(editor, "Correlation of Bonds and Property", -0.25);
  await useSum(editor);
  assert.deepEqual(stateOf(tab.page).model.corr, [
    [1, 0.3, 0, 0.2],
    [0.3, 1, -0.25, 0.1],
    [0, -0.25, 1, 0],
    [0.2, 0.1, 0, 1],
  ]);
});

browserTest(
  "an impossible matrix is explained, and repaired only on request",
  async ({ page, open }) => {
    await open();
    const editor = await openEditor(page);
    await openFile(editor, "matrix", example("correlations-impossible.csv"));
    await editor.getByRole("button", { name: "Of the logarithms" }).click();
    await press(editor, "Use this sum");
    assert.match(await editor.locator(".verdict").textContent(), /are impossible/);
    assert.equal(stateOf(page).model.corr, undefined);
    await editor.locator(".repair table").waitFor();
    assert.match(
      await editor.locator(".repair").textContent(),
      /changes 3 correlations.*A and B0\.90\.\d+-0\.\d+/,
    );
    assert.deepEqual(await accessibilityFaults(page), []);
    await press(editor, "Use the nearest valid matrix");
    await useSum(editor);
    const { model, names } = stateOf(page);
    const [a, b, c] = [model.corr[1][0], model.corr[2][0], model.corr[2][1]];
    assert.deepEqual(names, ["A", "B", "C"]);
    assert.ok(
      Math.abs(1 + 2 * a * b * c - a * a - b * b - c * c) < 1e-9,
      "it is on the edge of the valid ones",
    );
  },
);

browserTest(
  "a failed import, a bad figure and Escape all leave the work as it was",
  async (tab) => {
    const { page } = tab;
    let editor = await portfolio(tab);
    const address = page.url();
    await enter(editor, "volatility % of term 2", -1);
    await pasteTable(editor, "terms", "nothing\nof use");
    await pasteTable(editor, "matrix", ",A,B\nA,1,0\nB,0,1");
    const problems = await editor.locator(".intake .problem").allTextContents();
    assert.match(problems[0], /no row with two numbers.*Nothing was changed/);
    assert.match(problems[1], /no row for "Equities".*Nothing was changed/);
    await press(editor, "Use this sum");
    assert.match(
      await editor.locator(".verdict").textContent(),
      /^Bonds: the volatility, as a fraction, is -0\.01/,
    );
    await page.keyboard.press("Escape");
    editor = await openEditor(page);
    assert.deepEqual([await shown(editor, "volatility % of term 2"), page.url()], ["-1", address]);
    await press(editor, "Discard");
    assert.equal(await shown(await openEditor(page), "volatility % of term 2"), "5");
  },
);

browserTest(
  "an ambiguous table is a question, and unusable rows are listed by line",
  async (tab) => {
    const editor = await portfolio(tab);
    await paste(
      editor.getByLabel("Name of term 1"),
      "Part\tMedian\tError factor\nPump\t1,250\t3\n\nValve\tn/a\t10\n",
    );
    await press(editor, "95%");
    await press(editor, "Decimal comma: 1.234,5");
    assert.equal(await shown(editor, "median of term 1"), "1.25");
    assert.match(
      await editor.locator("[data-kind=terms] .intake-report").textContent(),
      /1 row could not be used.*Line 4/,
    );
  },
);

browserTest(
  "names stay text in the page, the link, CSV, the saved file and the code",
  async (tab) => {
    const { page } = tab;
    const names = [
      "=SUM(A1)",
      "<b>x</b>",
      '"; */ </script><img src=x onerror=alert(1)>',
      "@a&v=2#,(σ)",
    ];
    let editor = await portfolio(tab);
    for (const [index, name] of names.entries())
      await enter(editor, `Name of term ${index + 1}`, name);
    assert.deepEqual(await editor.locator(".matrix-table thead th").allTextContents(), names);
    const [terms, matrix] = [
      await saved(editor, "Save the terms as CSV"),
      await saved(editor, "Save the matrix as CSV"),
    ];
    for (const csv of [terms, matrix]) assert.doesNotMatch(String(csv), /(^|,)"?[=@]/m);
    await useSum(editor);
    await page.reload();
    await settled(page);
    assert.deepEqual(stateOf(page).names, names);
    assert.equal(await page.locator(".input-sliders summary").nth(1).textContent(), "<b>x</b>");

    const share = await openDialog(page, "Share");
    assert.deepEqual(readSavedFile(await saved(share, "Save everything")).state.names, names);
    assert.match(await shown(share, "Embed snippet"), /^<iframe src="[^"<> ]+" [^<>]+><\/iframe>$/);
    assert.doesNotMatch(await shown(share, "JavaScript code"), /<\/script/);
    assert.deepEqual(await accessibilityFaults(page), []);
    await page.keyboard.press("Escape");

    await choosePreset(page, "project");
    editor = await openEditor(page);
    await openFile(editor, "terms", { name: "<b>x</b>.csv", mimeType: "text/csv", buffer: terms });
    await openFile(editor, "matrix", { name: "m.csv", mimeType: "text/csv", buffer: matrix });
    await editor.getByRole("button", { name: "Of the logarithms" }).click();
    assert.deepEqual(await editor.locator(".matrix-table thead th").allTextContents(), names);
    assert.equal(await page.locator("img, dialog b").count(), 0);
  },
);

browserTest(
  "a row that stands for many terms is saved whole, and listed only if it can be",
  async ({ page, open }) => {
    await open();
    await choosePreset(page, "claims");
    const editor = await openEditor(page);
    assert.equal(
      String(await saved(editor, "Save the terms as CSV"))
        .trim()
        .split("\n").length,
      201,
    );
    for (const count of [1e6, ""]) {
      await enter(editor, "Number of such terms", count);
      for (const act of [
        () => enter(editor, "Dependence", "matrix"),
        () => press(editor, "Add a term"),
      ]) {
        await act();
        await editor.getByText("That needs a row for each term").waitFor();
        assert.equal(await shown(editor, "Dependence"), "independent");
      }
    }
  },
);

browserTest(
  "data are dropped or pasted anywhere, and never shown under another's name",
  async ({ page, open }) => {
    await open();
    await openView(page, "Data");
    await drop(page.locator("figure").first(), "first.csv", "x\n1.200\n2.500\n3.100\n5.200\n");
    await page.getByText("4 values from “first.csv”, with mean 3.").waitFor();
    await press(page, "Decimal comma: 1.234,5");
    await page.getByText("with mean 3000.").waitFor();
    await paste(page.locator("body"), "7\n9\n20\n");
    await page.getByText("3 values from “pasted text”").waitFor();
    await settled(page);
    assert.match(await page.textContent(".intake-report"), /Read 3 values/);
    await page.goBack();
    await page.getByText("4 values from “first.csv”, with mean 3000.").waitFor();
  },
);
