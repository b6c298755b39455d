export { repair as default } from "../verdict.ts";
