export { run as default } from "../../inputs/editor/conversions.ts";
