// The user's data, as the page hands them to the workers.

export const ATTACHMENT = "sample";

export interface Attachment {
  digest: string | null;
  values: Float64Array;
}
