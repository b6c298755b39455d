import "./styles/index.css";
import { startApp } from "./app/app.ts";
import { messageOf } from "./state/text.ts";
import { fill, h } from "./ui/dom.ts";
import { startTheme } from "./ui/theme.ts";

const header = document.querySelector("header") as HTMLElement;
const main = document.querySelector("main") as HTMLElement;

startTheme();
startApp(header, main).catch((error: unknown) => {
  const text =
    `The explorer could not start: ${messageOf(error)}. It needs WebAssembly with SIMD and web ` +
    "workers, as in any current version of Chrome, Edge, Firefox or Safari.";
  fill(main, h("p", { class: "problem splash", role: "alert" }, text));
  main.setAttribute("aria-busy", "false");
});
