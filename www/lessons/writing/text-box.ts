import { formatCount } from "../../state/text.ts";
import { h, setText, uniqueId } from "../../ui/dom.ts";

interface Options {
  label: string;
  value?: string;
  /** The most characters. */
  limit: number;
  /** Without it, the box has one line. */
  rows?: number;
  placeholder?: string;
  /** Gets the text after each change. */
  set(text: string): void;
}

/** A labelled box, which counts the characters once they near their limit. */
export function textBox({
  label,
  value = "",
  limit,
  rows,
  placeholder,
  set,
}: Options): HTMLElement {
  const id = uniqueId();
  const count = h("span", { class: "hint", role: "status" });
  const recount = () => {
    const { length } = box.value;
    const words = `${formatCount(length)} of at most ${formatCount(limit)} characters`;
    setText(count, length > 0.9 * limit ? words : "");
  };
  const oninput = () => {
    recount();
    set(box.value);
  };
  const attributes = { id, maxlength: limit, placeholder, oninput };
  const box: HTMLInputElement | HTMLTextAreaElement = rows
    ? h("textarea", { ...attributes, rows })
    : h("input", { ...attributes, type: "text" });
  box.value = value;
  recount();
  return h("div", { class: "text-box" }, h("label", { for: id }, label), box, count);
}
