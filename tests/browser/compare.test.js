import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { browserTest, pictures, setSlider, settled } from "../support/browser.js";
import {
  boxOf,
  choosePreset,
  exported,
  l2Errors,
  openMore,
  press,
  typeValue,
} from "../support/explorer.js";
import { columnsOf } from "../support/tables.js";
import { curvesShown, faults } from "../support/views.js";

const { densityTests } = JSON.parse(
  readFileSync(new URL("../reference/papers.json", import.meta.url)),
);

const NAMES = {
  "fenton-wilkinson": "Fenton–Wilkinson",
  "log-skew-normal": "Log skew normal",
  "conditional-mc": "Conditional Monte Carlo",
  hermite: "Hermite",
  laguerre: "Laguerre",
};

async function densities(page) {
  const [headings, ...rows] = String(await exported(page.locator("#density"), "CSV"))
    .trim()
    .replace(/^"[^"]*"/, "x")
    .split("\r\n")
    .map((line) => line.split(","));
  return (name) => rows.map((row) => Number(row[headings.indexOf(name)]));
}

/** The opening model in a link of version 2, which has every estimator and high orders. */
const EVERY_ESTIMATOR = "#view=compare&model=(n:4,mu:0,sigma:1,rho:0.1)&v=2";

const unmeasured = async (page) =>
  Object.entries(await l2Errors(page)).flatMap(([name, [error]]) => (error > 0 ? [] : [name]));

browserTest(
  "the presets give the converged L² errors, beside the printed ones",
  async ({ page, open }) => {
    await open();
    for (const { name, fits, printedL2 } of densityTests) {
      await choosePreset(page, name);
      const table = await l2Errors(page);
      for (const method of new Set(fits.map(({ options }) => options.method))) {
        const { l2 } = fits.find(({ options }) => options.method === method);
        const [shown] = table[NAMES[method]];
        const isRight = l2 < 1e-9 ? shown < 1e-9 : Math.abs(shown / l2 - 1) < 0.005;
        assert.ok(isRight, `${name}, ${method}: ${shown}, not ${l2}`);
      }
      for (const [method, printed] of Object.entries(printedL2))
        assert.equal(table[NAMES[method]][1], printed);
    }
    assert.match(await page.textContent(".aside"), /paper’s figures differ because/);
  },
);

browserTest(
  "simulated estimators have the paper's sampling noise on Tests 1 to 4",
  async ({ page, open }) => {
    await open();
    await openMore(page);
    for (const { name } of densityTests.slice(0, 4)) {
      await choosePreset(page, name);
      await page.getByRole("radio", { name: "Simulated" }).check();
      await settled(page);
      const table = await l2Errors(page);
      for (const method of ["conditional-mc", "hermite", "laguerre"]) {
        const [shown] = table[NAMES[method]];
        assert.ok(shown > 1e-4 && shown < 1e-2, `${name}, ${method}: ${shown}`);
      }
    }
  },
);

browserTest(
  "the plotted density is the exact one, from 0 to twice the mean",
  async ({ page, open }) => {
    await open("#view=compare&model=(n:2,mu:0.5,sigma:0.8,rho:1)&v=1");
    const column = await densities(page);
    const [xs, exact] = [column("x"), column("Exact")];
    assert.equal(xs[0], 0);
    assert.ok(Math.abs(xs.at(-1) / (4 * Math.exp(0.5 + 0.32)) - 1) < 1e-12);
    for (const [index, x] of [...xs.entries()].slice(1)) {
      const u = (Math.log(x / 2) - 0.5) / 0.8;
      assert.ok(
        Math.abs(exact[index] * x * 0.8 * Math.sqrt(2 * Math.PI) * Math.exp((u * u) / 2) - 1) <
          1e-9,
      );
    }
  },
);

browserTest(
  "each slider changes the plots and the table, and a reload restores them",
  async ({ page, open }) => {
    await open(EVERY_ESTIMATOR);
    const moves = { n: 3, mu: 0.4, sigma: 0.7, rho: 0.5, K: 1, theta: 2, samples: 3 };
    for (const [name, value] of Object.entries(moves)) {
      const [before, table] = [await pictures(page), await l2Errors(page)];
      await setSlider(page, name, value);
      const after = await pictures(page);
      assert.ok(
        before.slice(0, 2).every((picture, index) => picture !== after[index]),
        `${name} left a plot as it was`,
      );
      assert.notDeepEqual(await l2Errors(page), table, `${name} left the table as it was`);
    }
    const [plots, table] = [await pictures(page), await l2Errors(page)];
    await page.reload();
    await settled(page);
    assert.deepEqual(await l2Errors(page), table);
    assert.ok((await pictures(page)).every((picture, index) => picture === plots[index]));
    assert.equal(await page.inputValue("input[name=sigma]"), "0.7");
    assert.equal(
      await page.getAttribute("input[name=sigma]", "aria-valuetext"),
      "0.7, variance 0.49",
    );
  },
);

browserTest(
  "an impossible ρ is marked and explained, and the last good plot stays",
  async ({ page, open }) => {
    await open();
    assert.match(await page.textContent(".slider:has([name=rho])"), /−1\/3/);
    await setSlider(page, "rho", 0.2);
    const before = await pictures(page);
    await typeValue(page, "Correlation ρ", -0.5);
    assert.match(
      await page.textContent(".status"),
      /The correlation.*0\.5.*last setting that worked/,
    );
    assert.ok((await pictures(page)).every((picture, index) => picture === before[index]));
    await setSlider(page, "rho", 0.3);
    assert.equal(await page.textContent(".status"), "");
  },
);

browserTest(
  "a typed value may lie beyond the track, but not beyond the limits",
  async ({ page, open }) => {
    await open();
    const [fentonWilkinson] = (await l2Errors(page))["Fenton–Wilkinson"];
    await typeValue(page, "Log mean μ", 10);
    assert.equal(await page.inputValue("input[name=mu]"), "10");
    const [scaled] = (await l2Errors(page))["Fenton–Wilkinson"];
    assert.ok(Math.abs(scaled / (fentonWilkinson * Math.exp(-5)) - 1) < 2e-3);
    await typeValue(page, "Hermite order K", 201);
    assert.match(await page.textContent(".slider:has([name=K])"), /201.*0 to 200/);
    assert.equal(await page.locator("input[name=K]").first().inputValue(), "1");
  },
);

browserTest("μ and σ move term by term, and then together", async ({ page, open }) => {
  await open("#view=compare&model=(n:2,mu:0,sigma:1,rho:0.5)&v=1");
  await page.getByRole("checkbox", { name: "Term by term" }).check();
  await page.locator("input[name=mu]").nth(0).fill("-0.5");
  await page.locator("input[name=mu]").nth(1).fill("0.5");
  await settled(page);
  assert.equal((await l2Errors(page))["Fenton–Wilkinson"][0], densityTests[1].fits[0].l2);
  await page.getByRole("checkbox", { name: "Term by term" }).uncheck();
  await setSlider(page, "mu", 1);
  assert.ok(page.url().includes("mu:@(0.5,1.5)"));
  await page.getByRole("checkbox", { name: "Term by term" }).check();
  await page.getByText("Copulas, counts and units").click();
  await press(page, "Make the terms equal");
  assert.ok(page.url().includes("mu:1,"));
});

browserTest("a copula is set by its parameter or by τ", async ({ page, open }) => {
  await open("#view=compare&model=(n:2,mu:0,sigma:1,copula:(family:clayton,theta:10))&v=1");
  await page.getByText("Copulas, counts and units").click();
  assert.equal(await boxOf(page, "Kendall’s τ").inputValue(), "0.8333");
  await setSlider(page, "tau", 0.75);
  assert.equal(await boxOf(page, "Copula parameter").inputValue(), "6");
  await page.selectOption("select[name=dependence]", "gumbel");
  await settled(page);
  assert.equal(await boxOf(page, "Copula parameter").inputValue(), "4");
  assert.ok((await l2Errors(page)).Hermite[0] > 0);
});

browserTest(
  "a covariance matrix is shown as σ and correlations, and keeps its correlations when σ moves",
  async ({ page, open }) => {
    await open("#view=compare&model=(mu:0,cov:@(@(1,0.25),@(0.25,0.25)))&v=1");
    assert.deepEqual(await page.locator(".covariance [role=slider]").allTextContents(), [
      "1",
      "0.5",
      "0.5",
      "0.5",
    ]);
    await setSlider(page, "sigma", 1.5);
    assert.ok(page.url().includes("sigma:@(2,1),corr:@(@(1,0.5),@(0.5,1))"), page.url());
  },
);

browserTest(
  "a broken condition is marked and explained, and its curve is still drawn",
  async ({ page, open }) => {
    await open();
    await choosePreset(page, "test-4");
    assert.match(await page.textContent(".slider:has([name=theta])"), /may diverge/);
    await setSlider(page, "theta", 0.5);
    assert.match(await page.textContent(".notes"), /Laguerre.*condition/);
    assert.ok((await densities(page))("Laguerre").some((value) => value > 0));
  },
);

browserTest("changing a preset's model releases its references", async ({ page, open }) => {
  await open();
  await choosePreset(page, "test-3");
  await setSlider(page, "mu", 2);
  const { Hermite } = await l2Errors(page);
  assert.equal(Hermite.length, 1);
  assert.ok(Hermite[0] < 1e-4);
});

browserTest(
  "a new seed moves only what is simulated, and each Laguerre route has its own error",
  async ({ page, open }) => {
    await open(EVERY_ESTIMATOR);
    await openMore(page);
    const before = await l2Errors(page);
    await press(page, "New seed");
    const after = await l2Errors(page);
    assert.notDeepEqual(after["Conditional Monte Carlo"], before["Conditional Monte Carlo"]);
    assert.deepEqual(after.Hermite, before.Hermite);
    await open("#view=compare&model=(n:4,mu:0,sigma:1)&settings=(coefficients:simulated)&v=1");
    const errors = new Set();
    for (const route of ["monte-carlo", "tilted-sampling", "moments"]) {
      await page.selectOption("select[name=laguerre-route]", route);
      await settled(page);
      errors.add((await l2Errors(page)).Laguerre[0]);
    }
    assert.equal(errors.size, 3);
  },
);

browserTest(
  "negative values can be removed, and the best K and θ found",
  async ({ page, open }) => {
    await open();
    await choosePreset(page, "test-5");
    await openMore(page);
    assert.ok(Math.min(...(await densities(page))("Hermite")) < 0);
    await page.getByRole("checkbox", { name: "Remove negative values" }).check();
    await settled(page);
    assert.equal(Math.min(...(await densities(page))("Hermite")), 0);

    await choosePreset(page, "test-3");
    const before = await l2Errors(page);
    await press(page, "Best K and θ");
    const after = await l2Errors(page);
    for (const name of ["Hermite", "Laguerre"])
      assert.ok(after[name][0] < before[name][0] / 10, name);
  },
);

browserTest(
  "an estimator that does not apply says why, and the others carry on",
  async ({ page, open }) => {
    await open("#view=compare&model=(n:2,mu:0,sigma:@(0.5,1),rho:1)&v=1");
    assert.match(await page.textContent(".notes"), /Conditional Monte Carlo.*fixed by the others/);
    assert.deepEqual(await unmeasured(page), ["Conditional Monte Carlo"]);
  },
);

browserTest("a lopsided sum is plotted on a log scale, peak and all", async ({ page, open }) => {
  await open("#view=compare&model=(n:1,mu:0,sigma:3)&v=1");
  assert.match(await page.getAttribute("#error canvas", "aria-label"), /on a log scale/);
  // Per decade, the density is that of a normal variable with the spread σ/ln 10.
  const peak = Math.LN10 / (3 * Math.sqrt(2 * Math.PI));
  assert.ok(Math.abs(Math.max(...(await densities(page))("Exact")) / peak - 1) < 1e-3);
  await setSlider(page, "sigma", 1);
  assert.equal((await densities(page))("x")[0], 0);
});

browserTest("a link that opens zoomed in is computed for its window", async ({ page, open }) => {
  const zoom = "zoom:@((axis:compare.x.linear,from:1,to:1.01))";
  await open(`#view=compare&model=(n:1,mu:0,sigma:1)&figures=(${zoom})&v=1`);
  const xs = (await densities(page))("x");
  assert.deepEqual([xs[0], xs.at(-1), xs.length], [1, 1.01, 401]);
});

browserTest("a long sum gets fewer samples, or none, and says so", async ({ page, open }) => {
  await open("#view=compare&model=(n:50000,mu:0,sigma:1)&v=1");
  assert.match(await page.textContent(".notes"), /draws only 1,000 samples/);
  await typeValue(page, "Terms n", 1e6);
  assert.match(await page.textContent(".notes"), /simulates at most 500,000 terms/);
  assert.deepEqual(await unmeasured(page), ["Conditional Monte Carlo"]);
});

browserTest("what holds for several estimators is said once", async ({ page, open }) => {
  await open("#view=compare&model=(n:2,mu:0,sigma:1,rho:-1)&v=1");
  const notes = await page.locator(".notes p", { hasText: "L² error" }).allTextContents();
  assert.equal(notes.length, 1);
  assert.match(notes[0], /Fenton–Wilkinson.*Log skew normal.*Hermite.*Laguerre/);
});

const STILL = { reducedMotion: "reduce" };

browserTest("the view shows what is summed, and ranks by the plot", async ({ page, open }) => {
  await open(EVERY_ESTIMATOR);
  assert.equal(await page.locator("#terms svg").count(), 4);
  const column = await densities(page);
  const exact = column("Exact");
  const table = await columnsOf(page, "l2-errors");
  const misses = table.Estimator.map(
    (name) =>
      Math.max(...column(name).map((value, index) => Math.abs(value - exact[index]))) /
      Math.max(...exact),
  );
  assert.deepEqual(
    misses,
    misses.toSorted((a, b) => a - b),
  );
  assert.equal(table.Estimator.at(-1), "Fenton–Wilkinson");
  const worst = `${(100 * misses.at(-1)).toFixed(1)}%`;
  assert.equal(table["Largest error"].at(-1), worst);
  assert.match(await page.textContent("#shape"), new RegExp(`The sum is not: .* ${worst} of`));
  await setSlider(page, "n", 17);
  assert.match(await page.textContent("#terms"), /⋯.*X17$/);
  await setSlider(page, "rho", 1);
  assert.match(await page.textContent("#shape"), /the sum is lognormal too/);
});

browserTest("the page says what is summed before its engine arrives", async ({ page, url }) => {
  await page.route("**/*.wasm", () => {});
  await page.goto(url);
  assert.match(await page.locator("main").innerText(), /S = eX1 \+ eX2.*Their sum has none/s);
});

browserTest(
  "the draws fill the exact curve, and miss the lognormal fit",
  STILL,
  async ({ page, open }) => {
    await open("#view=compare&model=(n:4,mu:0,sigma:1.5)&v=2");
    await press(page, "Draw at random");
    const column = await densities(page);
    const [draws, exact, fit] = ["Draws", "Exact", "Fenton–Wilkinson"].map(column);
    const peak = Math.max(...exact);
    /** A bar's distance from a curve, whose nearest point is in a row next to the bar's. */
    const gaps = (curve) =>
      draws.flatMap((height, row) =>
        height > 0 ? [Math.abs(height - (curve[row] || curve[row + 1])) / peak] : [],
      );
    assert.ok(gaps(exact).length > 40 && Math.max(...gaps(exact)) < 0.08, `${gaps(exact)}`);
    assert.ok(Math.max(...gaps(fit)) > 0.25);
    await press(page, "Clear the draws");
    assert.ok((await curvesShown(page)).includes("Hermite"));
  },
);

browserTest("the draws fall by themselves", async ({ page, open }) => {
  await open();
  await press(page, "Draw at random");
  const first = await page.$eval("#density canvas", (canvas) => canvas.toDataURL());
  await page.waitForFunction(
    (first) => document.querySelector("#density canvas").toDataURL() !== first,
    first,
  );
});

browserTest("the page opens on one idea", STILL, async ({ page, open }) => {
  await open();
  const controls = await page.$$eval(
    "main :is(a, button, input, select, summary, [role=slider]):not([data-row])",
    (all) => all.filter((control) => control.checkVisibility({ opacityProperty: true })).length,
  );
  assert.ok(controls <= 30, `${controls} controls`);
  assert.deepEqual(await curvesShown(page), ["Exact", "Fenton–Wilkinson", "Hermite", "Laguerre"]);
  assert.match(await page.getAttribute("#density canvas", "aria-label"), /Draws/);
  assert.equal(await page.textContent(".notes"), "");
  const misses = async () => (await columnsOf(page, "l2-errors"))["Largest error"].map(parseFloat);
  assert.ok((await misses()).every((miss) => miss > 5));
  for (const order of await page.locator("input[name=K]").all()) await order.fill("12");
  await settled(page);
  assert.ok((await misses()).slice(0, 2).every((miss) => miss < 1));

  await page.getByRole("checkbox", { name: "Term by term" }).check();
  const below = await page.$$eval(
    ".panel :is(input[type=range], [data-row])",
    (all) =>
      all.filter(
        (each) => each.checkVisibility() && each.getBoundingClientRect().bottom > innerHeight,
      ).length,
  );
  assert.equal(below, 0, "sliders are below the fold");
});

browserTest("an earlier link keeps its look", async ({ page, open }) => {
  await open(EVERY_ESTIMATOR);
  assert.deepEqual(await curvesShown(page), ["Exact", ...Object.values(NAMES)]);
  assert.doesNotMatch(await page.getAttribute("#density canvas", "aria-label"), /Draws/);
  assert.equal((await l2Errors(page)).Laguerre[0].toExponential(1), "8.3e-5");
});

browserTest(
  "the best reference is explained calmly, and the paper's is offered",
  async ({ page, open }) => {
    await open(EVERY_ESTIMATOR);
    assert.equal(await page.locator(".notes p:not(.calm)").count(), 0);
    const best = await l2Errors(page);
    await press(page, "Use the paper’s choice");
    const paper = await l2Errors(page);
    assert.ok(paper.Hermite[0] > 10 * best.Hermite[0] && paper.Hermite[0] < 1e-4);
    assert.equal(await page.textContent(".notes"), "");
  },
);

browserTest(
  "a curve that explodes right of the mean is last, with the reason",
  async ({ page, open }) => {
    await open("#view=compare&model=(n:4,mu:0,sigma:0.25,rho:0.1)&settings=(automatic:paper)&v=2");
    assert.equal((await columnsOf(page, "l2-errors")).Estimator.at(-1), "Laguerre");
    assert.match(await page.textContent(".notes"), /Laguerre.*tilt/);
  },
);

browserTest(
  "the fits of radio engineering are on in decibels, or on request",
  async ({ page, open }) => {
    const radioFits = async () =>
      (await curvesShown(page)).filter((name) => /Schwartz|MGF/.test(name));
    await open();
    assert.deepEqual(await radioFits(), []);
    await openMore(page);
    await page.getByRole("checkbox", { name: "Schwartz–Yeh and MGF matching" }).check();
    await settled(page);
    assert.equal((await radioFits()).length, 2);
    await open("#view=compare&model=(n:6,mu:0,sigma:1.842,rho:0.3)&units=(unit:decibels)&v=2");
    assert.equal((await radioFits()).length, 2);
    assert.match(await page.getAttribute("#density canvas", "aria-label"), /per dB/);
    assert.deepEqual(Object.keys(await columnsOf(page, "l2-errors")), [
      "Estimator",
      "Largest error",
    ]);
    assert.match(await page.textContent(".aside"), /right to within 0\.\d+% of the peak/);
    assert.deepEqual(await faults(page), []);
  },
);

browserTest(
  "a difference is drawn on the whole line, and the estimators say why they are not",
  async ({ page, open }) => {
    await open("#view=compare&model=(mu:0,sigma:0.5,weights:@(1,-1),rho:0.3)&v=2");
    const column = await densities(page);
    const [xs, exact] = [column("x"), column("Exact")];
    assert.ok(xs[0] < -2 && Math.abs(xs[0] + xs.at(-1)) < 1e-6, "the range is not symmetric");
    assert.ok(exact.every((value, row) => Math.abs(value / exact.at(-1 - row) - 1) < 1e-5));
    assert.ok(Math.abs(exact.reduce((total, value) => total + value) * (xs[1] - xs[0]) - 1) < 0.01);
    const notes = await page.locator(".notes p").allTextContents();
    assert.equal(notes.length, 1);
    assert.match(notes[0], /Fenton–Wilkinson.*Laguerre.*negative weight/);
  },
);

browserTest(
  "a counted sum has its mass at zero, and the estimators that suit it",
  async ({ page, open }) => {
    await open("#view=compare&model=(mu:0,sigma:0.6,count:(family:poisson,mean:2))&v=2");
    assert.match(
      await page.getAttribute("#density canvas", "aria-label"),
      /probability of 13\.53% at 0/,
    );
    assert.deepEqual(await unmeasured(page), ["Log skew normal", "Conditional Monte Carlo"]);
    const { y, height } = await page.locator("#error").boundingBox();
    assert.ok(
      y + height <= page.viewportSize().height,
      "the notes push the error plot off the screen",
    );
  },
);
