import { group, switcher } from "../../controls/fields.ts";
import { onePictureOf } from "../../controls/pictures.ts";
import { settings } from "../../state/settings.ts";
import { convergence } from "../../state/slices/convergence.ts";
import type { View } from "../../ui/view.ts";
import type { Convergence } from "./compute.ts";
import { errorsPicture } from "./errors/picture.ts";
import { termsPicture } from "./terms/picture.ts";

const picture = convergence.bind("picture");

const view: View<Convergence> = {
  intro:
    "An expansion is a first guess plus corrections, one for each polynomial up to the order K. " +
    "See how each one cancels a part of what is missing, and how far the error falls.",
  costly(state) {
    const { picture, highest } = convergence.get(state);
    const { laguerreRoute, theta } = settings.get(state);
    return picture === "errors" && [highest, laguerreRoute === "tilted-sampling" && theta];
  },
  mount(page) {
    const pictures = { terms: termsPicture(page), errors: errorsPicture(page) };
    const { controls, stage } = onePictureOf(page, pictures, picture.get);
    const choice = switcher(page, {
      name: "picture",
      label: "Show",
      value: picture,
      choices: { terms: "Corrections", errors: "Errors" },
    });
    return {
      controls: [group("The expansions", choice, ...controls)],
      stage,
      screens: Object.values(pictures).flatMap(({ screens = [] }) => screens),
      show(result, state, isFinal) {
        if ("terms" in result) pictures.terms.show(result.terms, state, isFinal);
        else pictures.errors.show(result.errors, state, isFinal);
      },
    };
  },
};

export default view;
