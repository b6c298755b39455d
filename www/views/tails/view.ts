import { group, switcher, when } from "../../controls/fields.ts";
import { onePictureOf } from "../../controls/pictures.ts";
import { tails } from "../../state/slices/tails.ts";
import type { View } from "../../ui/view.ts";
import type { TailPicture } from "./compute.ts";
import { curvesPicture } from "./curves/picture.ts";
import { drawsPicture } from "./draws/picture.ts";
import { canDraw, pictureOf } from "./picture.ts";

const view: View<TailPicture> = {
  intro:
    "Plain simulation never sees a rare event, and methods that fit the middle of the sum miss it by " +
    "powers of ten. Tilting makes it common.",
  costly(state) {
    const { depth, quantity, estimator, rows } = tails.get(state);
    return pictureOf(state) === "curves" && [depth, quantity, estimator, rows];
  },
  mount(page) {
    const pictures = { draws: drawsPicture(page), curves: curvesPicture(page) };
    const { controls, stage } = onePictureOf(page, pictures, pictureOf);
    const choice = switcher(page, {
      name: "picture",
      label: "Show",
      value: tails.bind("picture"),
      choices: { draws: "Draws", curves: "Every method" },
    });
    return {
      controls: [group("The tails", when(page, canDraw, choice), ...controls)],
      stage,
      screens: Object.values(pictures).flatMap(({ screens = [] }) => screens),
      show(result, state, isFinal) {
        if ("draws" in result) pictures.draws.show(result.draws, state, isFinal);
        else pictures.curves.show(result.curves, state, isFinal);
      },
    };
  },
};

export default view;
