// Refuses values that cannot be fitted, before they take the place of the data on the page.

import { Sample } from "../../lib/sample.ts";

export default function checkSample(values: Float64Array): void {
  new Sample(values).free();
}
