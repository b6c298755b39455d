/** The data on an `Error` that the library throws about its input. */
export interface InputError extends Error {
  /** `"limit"` if the input makes sense, and is only too large or too small. */
  kind: "invalid" | "limit" | "not-applicable" | (string & {});
  /** The input at fault, without its position: `"sigma"` for `sigma[1]`. */
  field?: string;
  /** Its position in a list, or its row in a matrix. */
  index?: number;
  /** Its column in a matrix. */
  column?: number;
  /** The message without its subject, such as "is -1, but must be 0 or more". */
  detail?: string;
}

/**
 * The error for the input at a path such as `corr[1][2]`.
 * @internal
 */
export function inputError(kind: InputError["kind"], path: string, detail: string): InputError {
  const [field, index, , column] = path.split(/[[\]]/);
  return Object.assign(new Error(`${path} ${detail}`), {
    kind,
    field,
    ...(index && { index: Number(index) }),
    ...(column && { column: Number(column) }),
    detail,
  });
}
