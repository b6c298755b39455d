import assert from "node:assert/strict";
import { test } from "node:test";
import * as read from "../../www/lib/runtime/read.ts";
import { MAX_LINK_LENGTH, readLink, TOO_LARGE, writeLink } from "../../www/state/link.ts";
import { readValue, writeValue } from "../../www/state/notation.ts";
import { display, figures, settings } from "../../www/state/settings.ts";
import { field, Slice } from "../../www/state/slice.ts";
import { initialState } from "../../www/state/state.ts";
import { fromStored, toStored } from "../../www/state/stored.ts";
import { dice } from "../support/dice.js";
import { assertOpensWhole, fixture } from "../support/stored.js";

const TEXTS = [
  "",
  "a",
  "true",
  "null",
  "1",
  "-1e5",
  "=SUM(A1)",
  "<b>x</b>",
  "a&v=1#",
  "100% (σ, 'x')",
  "~",
  "@(",
  "🙂\n",
  "__proto__",
];
const NUMBERS = [0, -1, 0.1 + 0.2, 1e21, 5e-324, -1.7976931348623157e308, 123456789.125];

const rich = [
  (state) => settings.set(state, { theta: 1e-22, hermiteReference: { mu: -1, sigma: 0.5 } }),
  (state) => display.set(state, { lesson: { id: "tilting", step: 2 } }),
  (state) =>
    figures.set(state, {
      hidden: ["compare.exact"],
      zoom: [{ axis: "compare.x.linear", from: 1, to: 2 }],
    }),
].reduce((state, change) => change(state), {
  view: "compare",
  model: {
    mu: [0, 1],
    sigma: 1,
    corr: [
      [1, 0.5],
      [0.5, 1],
    ],
    weights: [2, 3],
    shift: -1,
    count: [2, { family: "poisson", mean: 3 }],
  },
  names: TEXTS,
  slices: {},
});

test("any JSON value survives the notation, and a browser's handling of the address", () => {
  const roll = dice(1);
  const pick = (list) => list[roll(list.length)];
  const value = (depth) => {
    const several = (make) => Array.from({ length: roll(4) }, make);
    const leaves = [() => pick(TEXTS), () => pick(NUMBERS), () => pick([true, false, null])];
    const branches = [
      () => several(() => value(depth + 1)),
      () => Object.fromEntries(several(() => [pick(TEXTS), value(depth + 1)])),
    ];
    return pick(depth < 4 ? [...leaves, ...branches] : leaves)();
  };
  for (let round = 0; round < 2000; round++) {
    const original = value(0);
    assert.deepEqual(
      readValue(new URL(`https://example.org/#${writeValue(original)}`).hash.slice(1)),
      original,
    );
  }
});

test("a state survives its link and its stored form", () => {
  assert.deepEqual(readLink(writeLink(rich)), rich);
  assert.deepEqual(fromStored(JSON.parse(JSON.stringify(toStored(rich)))), rich);
});

test("a link leaves out the settings that are as they came", () => {
  const plain = { ...initialState, view: "compare", model: { n: 2, mu: 0, sigma: 1 } };
  const start = "#view=compare&model=(n:2,mu:0,sigma:1)";
  assert.equal(writeLink(plain), `${start}&v=3`);
  const changed = settings.set(plain, { seed: 7 });
  assert.equal(writeLink(changed), `${start}&settings=(seed:7)&v=3`);
  assert.equal(writeLink(settings.set(changed, settings.initial)), `${start}&v=3`);
});

test("a field keeps its meaning in version 1 when its initial value changes", () => {
  const slice = new Slice("example", { order: field(read.whole(0, 9), 5, { inVersion1: 3 }) });
  assert.deepEqual(slice.read({}, 1), { order: 3 });
  assert.deepEqual(slice.read({}, 2), { order: 5 });
  assert.deepEqual(slice.read({ order: 5 }, 1), { order: 5 });
  assert.deepEqual(slice.changes(slice.read({}, 1)), { order: 3 });
});

test("a default that changed with version 3 keeps its meaning in both earlier versions", () => {
  const slice = new Slice("example", { order: field(read.whole(0, 9), 5, { inVersion2: 3 }) });
  const orders = [1, 2, 3].map((version) => slice.read({}, version).order);
  assert.deepEqual(orders, [3, 3, 5]);
});

test("a link that was cut short anywhere is refused", () => {
  const link = writeLink(rich);
  for (let length = 2; length < link.length; length++)
    assert.throws(() => readLink(link.slice(0, length)), Error);
});

test("a damaged link is refused with a reason, or read as a state that has a link", () => {
  const roll = dice(2);
  const link = writeLink(rich);
  const scraps = [
    ..."(),:@~&=%-.e019",
    "null",
    "%FF",
    "1e999",
    "__proto__",
    "constructor",
    "&v=1",
    "\ud800",
  ];
  let accepted = 0;
  for (let round = 0; round < 5000; round++) {
    let damaged = link;
    for (let cuts = 1 + roll(2); cuts > 0; cuts--) {
      const at = roll(damaged.length);
      damaged =
        damaged.slice(0, at) +
        (roll(3) ? scraps[roll(scraps.length)] : "") +
        damaged.slice(at + roll(4));
    }
    let state;
    try {
      state = readLink(damaged);
    } catch (error) {
      assert.ok(
        error.constructor === Error && error.message.length < 400,
        `${error} from ${damaged}`,
      );
      continue;
    }
    accepted++;
    assert.equal(writeLink(readLink(writeLink(state))), writeLink(state));
  }
  assert.ok(accepted > 20, "the damage is too coarse to test what is accepted");
});

test("each kind of fault has its own message", () => {
  const faults = {
    "model=(mu:1e999)": /model\.mu is Infinity/,
    "model=(mu:@(0,1e999))": /model\.mu\[1\] is Infinity/,
    "model=(mu:0,count:(family:poisson))": /model\.count\.mean is undefined/,
    "model=(mu:0,count:@(1,(family:poisson,mean:1,p:1)))": /"p" in model\.count\[1\]/,
    "model=(mu:0)&settings=null": /settings is null/,
    "model=(mu:0,mu:1)": /“mu” is given twice/,
    "model=(mu:0,__proto__:1)": /“__proto__” is out of place/,
    "model=(mu:0,constructor:1)": /unknown field "constructor"/,
    "model=(mu:0)&settings=(hermiteOrder:201)": /settings\.hermiteOrder is 201/,
    "model=(mu:0)&names=@(~%FF)": /“~%FF” is out of place/,
    [`model=${"@(".repeat(20_000)}`]: /nested too deeply/,
    [`model=${"1".repeat(MAX_LINK_LENGTH)}`]: /longer than/,
  };
  for (const [part, message] of Object.entries(faults))
    assert.throws(() => readLink(`#view=compare&${part}&v=1`), message);
});

test("a state too large for a link gets none", () => {
  const corr = Array.from({ length: 100 }, () => Array(100).fill(0.123456789));
  assert.equal(writeLink({ ...initialState, model: { mu: 0, sigma: 1, corr } }), TOO_LARGE);
});

for (const version of [1, 2]) {
  test(`a field that a link of version ${version} leaves out means what it did then`, () => {
    const opened = readLink(`#view=compare&model=(mu:0)&v=${version}`);
    for (const state of [opened, readLink(writeLink(opened))])
      assertOpensWhole(state, JSON.parse(fixture(`format-${version}-defaults.json`)));
  });
}

test("the stored links of version 2 open whole", () => {
  for (const { link, holds } of JSON.parse(fixture("links-v2.json"))) {
    const opened = readLink(link);
    for (const state of [opened, readLink(writeLink(opened))]) assertOpensWhole(state, holds);
  }
});
