import { defineConfig } from "vite";

export default defineConfig({
  root: "src/web/page",
  base: "./",
  logLevel: "error",
  worker: { format: "es" },
  build: {
    outDir: "../../../dist/workbench",
    emptyOutDir: true,
    target: "es2022",
    modulePreload: false,
    chunkSizeWarningLimit: 800,
    reportCompressedSize: false,
  },
});
