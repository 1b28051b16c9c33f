export * from "../url-source.js";
