export { judge as default } from "../verdict.ts";
