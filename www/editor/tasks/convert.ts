export { run as default } from "../conversions.ts";
