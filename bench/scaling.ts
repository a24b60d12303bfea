/** How a fit's time and memory grow with rows, features, bins and threads. */

import { Chart } from "../lib/display/charts/chart.ts";
import { projectPath } from "../scripts/project.ts";
import { JOBS, type Outcome } from "./jobs.ts";
import { best, inTurns, jsonFrom } from "./measure.ts";
import { outcomeOf, tableFile } from "./races.ts";

const BASE = { rows: 1_000_000, features: 28, bins: 32 };
const AXES = {
  rows: [100_000, 300_000, 1_000_000, 3_000_000, 10_000_000],
  features: [7, 14, 28, 56, 112],
  bins: [8, 16, 32, 64, 128, 255, 512],
};

interface Point {
  axis: string;
  size: number;
  seconds: number;
  megabytes: number | null;
}

async function timed(size: typeof BASE): Promise<Outcome> {
  return await jsonFrom(Deno.execPath(), [
    ...[
      "run",
      "--allow-all",
      "--v8-flags=--expose-gc",
      projectPath("bench", "scale_point.ts"),
    ],
    await tableFile("dense-1000000"),
    ...[size.rows, size.features, size.bins].map(String),
  ]);
}

export async function scaling(): Promise<void> {
  const changes = Object.entries(AXES)
    .flatMap(([axis, sizes]) => sizes.map((size) => ({ axis, size })));
  const outcomes = await inTurns(
    changes.map(({ axis, size }) => () => timed({ ...BASE, [axis]: size })),
  );
  const points: Point[] = outcomes.map((outcome, i) => ({
    ...changes[i],
    seconds: best(outcome),
    megabytes: outcome.megabytes,
  }));
  const chart = scalingChart(points),
    path = projectPath("out", "bench", "scaling.svg");
  await chart.save(path);
  console.log(`${chart}\nThe chart is in out/bench/scaling.svg.`);

  const [small, large] = [1e6, 1e7].map((rows) =>
    points.find(({ size }) => size === rows)!
  );
  console.log(
    `10M rows take ${
      (large.seconds / small.seconds).toFixed(1)
    } times as long as 1M.`,
  );
  console.log(
    `They take ${large.megabytes?.toFixed(0)} MB beyond the frame.`,
  );
}

/** LightGBM runs too, to show what a second thread is worth on this machine. */
export async function threading(): Promise<void> {
  const jobs = JOBS.filter(({ work }) => ["forest", "boost"].includes(work));
  for (const job of jobs) {
    const times = (await inTurns(
      ["Dendro", "LightGBM"].flatMap((contestant) =>
        [1, 2].map((threads) => () => outcomeOf(contestant, job, threads))
      ),
    )).map(best);
    const [ours, theirs] = [0, 2].map((i) =>
      (times[i] / times[i + 1]).toFixed(2)
    );
    console.log(
      `${job.title}: two threads give ${ours} times one (LightGBM: ${theirs}).`,
    );
  }
}

function scalingChart(
  points: Point[],
): Chart {
  const panel = (axis: keyof typeof AXES) => {
    const own = points.filter((point) => point.axis === axis);
    const values = own.map((point) => ({
      ...point,
      linear: own[0].seconds * point.size / own[0].size,
    }));
    const y = (field: string) => ({
      field,
      type: "quantitative",
      title: "Seconds",
      scale: { type: "log", domain: [0.01, 10] },
      axis: { values: [0.01, 0.1, 1, 10], format: "~g" },
    });
    return {
      width: 200,
      height: 180,
      data: { values },
      encoding: {
        x: {
          field: "size",
          type: "quantitative",
          title: axis[0].toUpperCase() + axis.slice(1),
          scale: { type: "log", nice: false },
          axis: { values: AXES[axis], format: "~s" },
        },
      },
      layer: [
        {
          mark: {
            type: "line",
            strokeDash: [4, 3],
            strokeWidth: 1,
            color: "gray",
            clip: true,
          },
          encoding: { y: y("linear") },
        },
        { mark: { type: "line", point: true }, encoding: { y: y("seconds") } },
      ],
    };
  };
  return new Chart({
    title: "Time to fit a depth-5 classifier",
    notes: [
      "From 1M rows, 28 features and 32 bins, changing one at a time. Dashed: linear growth.",
    ],
    width: 760,
    view: { hconcat: [panel("rows"), panel("features"), panel("bins")] },
    data: points,
    table: {
      columns: ["changed", "to", "seconds"],
      rows: points.map((
        { axis, size, seconds },
      ) => [axis, String(size), seconds.toPrecision(3)]),
    },
  });
}
