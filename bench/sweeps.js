import { CLI, inRounds, printTable, REPORT_MEMORY, spread, timed } from "./measure.js";
import { meltJob } from "./melt.js";

const sweep = (job, ...flags) =>
  timed(
    process.execPath,
    ["--import", REPORT_MEMORY, CLI, "sweep", "input", ...flags],
    JSON.stringify(job),
    ({ stderr }) => ({ megabytes: Number(/rss (\d+)/.exec(stderr)[1]) / 1024 }),
  );

/** Eight equal runs, on one worker and on two. */
export function workers() {
  const job = meltJob([4, 4, 4], 40_000, "double");
  const rounds = inRounds({
    one: () => sweep(job, "--replicas", "8", "--workers", "1"),
    two: () => sweep(job, "--replicas", "8", "--workers", "2"),
  });
  printTable("A sweep of eight runs", [
    ["seconds, one worker", "÷ two workers"],
    [spread(rounds, ({ one }) => one.wall, 1), spread(rounds, ({ one, two }) => one.wall / two.wall)],
  ]);
}

/** The peak memory of sweeps of tiny runs. */
export function points() {
  const values = (count) => Array.from({ length: count }, (_, k) => (0.5 + k / 1000).toFixed(3)).join(",");
  const job = { ...meltJob([2, 2, 2], 0, "double"), potential: { kind: "wca" } };
  const rows = [10, 100].map((count) => {
    const { wall, megabytes } = sweep(
      job,
      "--vary",
      `system.density=${values(100)}`,
      "--vary",
      `system.temperature=${values(count)}`,
    );
    return [100 * count, wall.toFixed(0), megabytes.toFixed(0)];
  });
  printTable("Sweeps of many points", [["points", "seconds", "peak MB"], ...rows]);
}
