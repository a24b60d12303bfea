import type { Run } from "../../common/run.ts";
import { binMatrix, type BinTable } from "../bins/bin_table.ts";
import { type Binning, createBinning } from "../bins/binning.ts";
import { type Matrix, numCellsOf } from "../matrix.ts";
import { nodesOf, type TreeNode } from "../node.ts";
import { spansOf } from "../threads/batch.ts";
import { type Team, withTeam } from "../threads/team.ts";
import { layOutRoutes, type LeafValues, scoreRows } from "./routes.ts";

/** Sends binned rows down trees. */
export class Scorer {
  constructor(private readonly team: Team, private readonly table: BinTable) {}

  /** For each row, the sum over `trees` of its leaves' values, laid out as [row][width]. */
  sum(
    trees: readonly TreeNode[],
    width: number,
    valuesOf: LeafValues,
  ): Promise<Float64Array> {
    const { team, table } = this;
    return team.workspace.scope(async () => {
      const routes = layOutRoutes(team, table, trees, width, valuesOf);
      const scores = team.workspace
        .allocate(Float64Array, table.numRows * width).fill(0);
      const spanRows = 256 * Math.ceil(256 / Math.sqrt(trees.length));
      const spans = spansOf(0, table.numRows, spanRows);
      await team.map(scoreRows, { table, routes, scores }, spans);
      return scores.slice();
    });
  }
}

/** Bins `matrix` by the thresholds of `trees`, and lends out a scorer for any of them. */
export function withScorer<T>(
  trees: readonly TreeNode[],
  matrix: Matrix,
  run: Run,
  job: (scorer: Scorer) => Promise<T>,
): Promise<T> {
  const { numRows } = matrix, visits = numRows * trees.length;
  return withTeam(run, numCellsOf(matrix) + visits, async (team) => {
    const { binning, features } = binningFor(team, trees, matrix.numFeatures);
    team.track(run, numRows * features.length + visits);
    const table = await binMatrix(team, matrix, binning, { features });
    return await job(new Scorer(team, table));
  });
}

/** The fewest bins that tell apart all that the trees do, and the features that they use. */
function binningFor(
  team: Team,
  trees: readonly TreeNode[],
  numFeatures: number,
): { binning: Binning; features: number[] } {
  const arities = new Uint32Array(numFeatures);
  const cuts = new Map<number, Set<number>>();
  for (const root of trees) {
    for (const { split } of nodesOf(root)) {
      if (!split) continue;
      const { feature } = split;
      if (!cuts.has(feature)) cuts.set(feature, new Set());
      if (split.kind === "continuous") cuts.get(feature)!.add(split.threshold);
      else arities[feature] = split.numCategories;
    }
  }
  const thresholdsOf = (feature: number): number[] =>
    [...cuts.get(feature) ?? []].sort((a, b) => a - b);
  return {
    binning: createBinning(team.workspace, arities, thresholdsOf),
    features: [...cuts.keys()],
  };
}
