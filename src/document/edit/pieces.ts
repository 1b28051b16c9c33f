export { sortedLooks } from "./styles.js";
