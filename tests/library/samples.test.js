import assert from "node:assert/strict";
import { test } from "node:test";
import { readLink, writeLink } from "../../www/state/link.ts";
import { digestOf, sampleOf, withSample } from "../../www/state/samples.ts";
import { data } from "../../www/state/slices/data.ts";
import { initialState } from "../../www/state/state.ts";
import { SampleOpener } from "../../www/views/data/opener.ts";

const column = (name, ...values) => ({ name, values: Float64Array.from(values) });

test("each state keeps its own data, also under one name", () => {
  const [first, second] = [column("pasted text", 1, 2, 3), column("pasted text", 1, 2, 4)];
  const earlier = withSample(initialState, first);
  const later = withSample(earlier, second);
  assert.deepEqual(sampleOf(readLink(writeLink(earlier))), first);
  assert.deepEqual(sampleOf(later), second);
  assert.equal(sampleOf(data.set(later, { source: null })), undefined);
});

test("data that differ in one bit, or in their order, have different digests", () => {
  const digests = new Set();
  for (let index = 0; index < 2000; index++) {
    const value = 1 + index * Number.EPSILON;
    digests.add(digestOf(Float64Array.of(value, 1000))).add(digestOf(Float64Array.of(1000, value)));
  }
  assert.equal(digests.size, 4000);
});

test("the data that a link asks for get the link's K, and other data an automatic one", () => {
  const [asked, other] = [column("claims.csv", 5, 6, 7), column("claims.csv", 8, 9, 10)];
  const orderAfter = (digest, ...samples) => {
    const opener = new SampleOpener();
    const link = data.set(initialState, { source: "claims.csv", digest, hermiteOrder: 7 });
    return data.get(samples.reduce((state, sample) => opener.open(state, sample), link))
      .hermiteOrder;
  };
  assert.equal(orderAfter(digestOf(asked.values), other), null);
  assert.equal(orderAfter(digestOf(asked.values), other, asked), 7);
  assert.equal(orderAfter(null, asked), 7);
  assert.equal(orderAfter(null, column("costs.csv", 5, 6, 7)), null);
});
