import { group, switcher } from "../../controls/fields.ts";
import { onePictureOf } from "../../controls/pictures.ts";
import { tilting } from "../../state/slices/tilting.ts";
import type { View } from "../../ui/view.ts";
import type { Tilting } from "./compute.ts";
import { sumPicture } from "./sum/picture.ts";
import { termPicture } from "./term/picture.ts";

const picture = tilting.bind("picture");

const view: View<Tilting> = {
  intro:
    "Tilting multiplies a density by exp(−θx). That tames the sum’s heavy right tail, so that " +
    "polynomials can fit it, and it makes rare small values of a term typical.",
  costly(state) {
    const { picture, means, table } = tilting.get(state);
    return [picture, table === "powers" && means];
  },
  mount(page) {
    const pictures = { sum: sumPicture(page), term: termPicture(page) };
    const { controls, stage } = onePictureOf(page, pictures, picture.get);
    const choice = switcher(page, {
      name: "picture",
      label: "Applied to",
      value: picture,
      choices: { sum: "The sum", term: "One term" },
    });
    return {
      controls: [group("The tilt", choice, ...controls)],
      stage,
      screens: [
        { title: "Tilt, fit, untilt", parts: ["tilt-steps"] },
        { title: "Tilt", parts: ["tilt"] },
        { title: "Fit", parts: ["tilted-fit"] },
        { title: "Untilt", parts: ["untilt"] },
        { title: "Map", parts: ["tilt-map"] },
      ],
      show(result, state, isFinal) {
        if ("sum" in result) pictures.sum.show(result.sum, state, isFinal);
        else pictures.term.show(result.term, state, isFinal);
      },
    };
  },
};

export default view;
