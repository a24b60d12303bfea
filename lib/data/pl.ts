// Polars, with its version in one place. Every package is imported by its full `npm:` name,
// since an import map would not reach those who load Dendro from a clone or a URL.

export { default } from "npm:nodejs-polars@0.25.2";
