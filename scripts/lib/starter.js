// The starter: a smaller copy of the engine, with which the page draws its first view. The functions
// that this view does not need are replaced by a trap, at which the page changes to the whole engine.

/** The features that are left out, by the paths of their functions. */
const LEFT_OUT = new RegExp(
  [
    "routes::(sampler|copula|frailty|spread|lowest_rho)::",
    "routes::convolution::(surface|lattice|one_factor)::",
    "routes::transform::(chain|inversion|line|tail|term)::",
    "methods::approximate::(schwartz_yeh|mgf_matching|tuning)::",
    "methods::approximate::expansion::(incomplete|lognormal|moments)::",
    "methods::(data|laplace|tails|tilting)::",
    "api::(importance|laplace|sample)::",
    "model::(copula|describe)::",
    "lnsum_wasm::(describe|sample|tilting)::",
  ].join("|"),
);

/** Every route is asked for an offer, whatever the model, and declines through these. */
const KEPT = /(offer\w*|routes::copula::Copula::new)(::h[0-9a-f]+)?$/;

/** The compiler merges equal functions under one of their names, so those of few bytes may serve anyone. */
const SMALL = 120;

const [CUSTOM_SECTION, CODE_SECTION, FUNCTION_NAMES] = [0, 10, 1];

/** A function's body with no locals and the one instruction `unreachable`. */
const TRAP = Buffer.of(0x00, 0x00, 0x0b);

/** Reads the numbers and the length-prefixed pieces that a wasm file is made of. */
class Reader {
  /** @param {Buffer} bytes */
  constructor(bytes) {
    this.rest = bytes;
  }

  number() {
    const length = this.rest.findIndex((byte) => byte < 0x80) + 1;
    const digits = this.take(length);
    return digits.reduceRight((value, byte) => 0x80 * value + (byte & 0x7f), 0);
  }

  take(length = this.number()) {
    const piece = this.rest.subarray(0, length);
    this.rest = this.rest.subarray(length);
    return piece;
  }

  /** The sections that are left, each as its id and its content. */
  sections() {
    const sections = [];
    while (this.rest.length > 0) sections.push({ id: this.number(), content: this.take() });
    return sections;
  }
}

/**
 * @param {number} value
 * @returns {number[]}
 */
const leb128 = (value) =>
  value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...leb128(value >>> 7)];

/** @param {Buffer} piece */
const prefixed = (piece) => Buffer.concat([Buffer.from(leb128(piece.length)), piece]);

/** @param {{ id: number, content: Buffer }[]} sections */
function functionNames(sections) {
  /** @type {Map<number, string>} */
  const names = new Map();
  for (const { id, content } of sections) {
    const section = new Reader(content);
    if (id !== CUSTOM_SECTION || section.take().toString() !== "name") continue;
    const found = section.sections().find((part) => part.id === FUNCTION_NAMES);
    const list = new Reader(found?.content ?? Buffer.of(0));
    for (let left = list.number(); left > 0; left--)
      names.set(list.number(), list.take().toString());
  }
  return names;
}

/**
 * The module with traps in place of the features that are left out. wasm-opt then drops what only they used.
 * @param {Buffer} module the engine, with its functions' names
 */
export function withTraps(module) {
  const header = module.subarray(0, 8);
  const sections = new Reader(module.subarray(header.length)).sections();
  const names = functionNames(sections);
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(new Uint8Array(module)));
  const first = imports.filter(({ kind }) => kind === "function").length;
  const written = sections.flatMap(({ id, content }) => {
    if (id !== CODE_SECTION) return [Buffer.of(id), prefixed(content)];
    const code = new Reader(content);
    const bodies = Array.from({ length: code.number() }, (_, index) => {
      const [name, body] = [names.get(first + index) ?? "", code.take()];
      // A generic function of the standard library is named after one of its users, but may serve several.
      const isLeftOut = /^<?lnsum/.test(name) && LEFT_OUT.test(name) && !KEPT.test(name);
      return prefixed(isLeftOut && body.length > SMALL ? TRAP : body);
    });
    return [
      Buffer.of(id),
      prefixed(Buffer.concat([Buffer.from(leb128(bodies.length)), ...bodies])),
    ];
  });
  return Buffer.concat([header, ...written]);
}
