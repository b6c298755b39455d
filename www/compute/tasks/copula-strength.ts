export { copulaStrength as default } from "../../lib/copula.ts";
