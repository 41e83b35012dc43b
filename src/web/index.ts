import "./threads.js";

export * from "../index.js";
