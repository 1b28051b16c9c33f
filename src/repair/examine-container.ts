export { isDamagedTioga } from "./check.js";
