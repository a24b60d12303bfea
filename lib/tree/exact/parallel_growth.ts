// One tree grown by all threads. Near the root, where nodes are few and large, the threads
// share each node's rows, level by level. Below that, each takes whole subtrees.

import type { Children, Grower, PendingNode } from "../growth/grower.ts";
import { growDepthFirst, levelWork } from "../growth/orders.ts";
import type { PackedTree } from "../growth/packed_tree.ts";
import type { OpenNode } from "../growth/split_finder.ts";
import {
  type Span,
  spansOf,
  type ThreadContext,
  workerTask,
} from "../threads/batch.ts";
import type { Executor } from "../threads/executor.ts";
import { type ExactFinder, exactGrower } from "./exact_finder.ts";
import type { Histogram } from "./histogram.ts";
import type { HistogramPool, ThreadScratch } from "./histogram_pool.ts";
import type { GrowthPlan } from "./rules.ts";

interface Context {
  readonly plan: GrowthPlan;
  readonly scratches: readonly ThreadScratch[];
}

type Pending = PendingNode<Histogram>;

/** A histogram to be summed from some rows of a node. */
interface Part extends Span {
  readonly heapIndex: number;
  readonly histogram: Histogram;
}

/** A node that has been split, by its histogram and its children. */
interface Family {
  readonly parent?: Histogram;
  readonly children?: Children;
}

/** With fewer cells than this in a node, passing messages costs more than sharing saves. */
const LEAST_SHARED_CELLS = 1 << 18;
/** With fewer, a thread's part costs less to sum than its own histogram does to clear and add. */
const LEAST_ROWS_PER_BIN = 16;

export function growInParallel(
  executor: Executor,
  plan: GrowthPlan,
  pool: HistogramPool,
): Promise<PackedTree> {
  return new ParallelGrowth(executor, plan, pool).grow();
}

class ParallelGrowth {
  readonly #context: Context;
  readonly #grower: Grower<Histogram, ExactFinder>;
  readonly #free: Histogram[];
  readonly #threads: number;
  readonly #leastSharedRows: number;

  constructor(
    private readonly executor: Executor,
    plan: GrowthPlan,
    { scratches, shared }: HistogramPool,
  ) {
    this.#context = { plan, scratches };
    this.#grower = exactGrower(plan, scratches[0], executor.thread.kernels);
    this.#free = [...shared];
    this.#threads = scratches.length;
    const { thresholds, arities } = plan.table.binning;
    this.#leastSharedRows = Math.max(
      LEAST_SHARED_CELLS / plan.rules.featuresPerNode,
      LEAST_ROWS_PER_BIN * thresholds.length / arities.length,
    );
  }

  async grow(): Promise<PackedTree> {
    const numRows = this.#context.plan.draws.length, threads = this.#threads;
    const isLarge = ({ node }: Pending): boolean =>
      threads > 1 &&
      node.count > Math.max(this.#leastSharedRows, numRows / (8 * threads));
    const histogram = numRows > this.#leastSharedRows
      ? this.#free.pop()
      : undefined;
    const finish = this.#beginFilling(
      histogram ? [{ heapIndex: 1, start: 0, end: numRows, histogram }] : [],
    );
    const root = this.#grower.root();
    await finish();
    if (histogram) {
      histogram.errorBound = this.#grower.finder.errorBoundOf(root);
    }

    const subtrees: Pending[] = [];
    for (
      let level: Pending[] = [{ node: root, histogram }];
      level.length > 0;
    ) {
      subtrees.push(...level.filter((node) => !isLarge(node)));
      level = await this.#nextLevel(
        await this.#growNodes(level.filter(isLarge), false),
      );
    }
    await this.#growNodes(subtrees, true);
    return this.#grower.writer.finish();
  }

  /** Splits each node once, or grows all that is below it. */
  async #growNodes(nodes: Pending[], toTheEnd: boolean): Promise<Family[]> {
    // The largest go first, so that the last to finish is a small one.
    nodes.sort((a, b) => b.node.count - a.node.count);
    const results = await this.executor.map(
      GROW_NODE,
      { ...this.#context, toTheEnd },
      nodes,
      this.#threads,
    );
    return results.map(({ subtree, children }, i) => {
      const shift = this.#grower.writer.graft(nodes[i].node.link, subtree);
      for (const child of children?.open ?? []) child.link! += shift;
      return { parent: nodes[i].histogram, children };
    });
  }

  /** The open children, with as many histograms as there is room for. */
  async #nextLevel(families: readonly Family[]): Promise<Pending[]> {
    const grower = this.#grower, free = this.#free;
    const level: Pending[] = [],
      parts: Part[] = [],
      afterwards: (() => void)[] = [];
    const sumDirectly = (node: OpenNode): Histogram | undefined => {
      const histogram = free.pop(), { heapIndex, start, end } = node;
      if (!histogram) return undefined;
      histogram.errorBound = grower.finder.errorBoundOf(node);
      parts.push({ heapIndex, start, end, histogram });
      return histogram;
    };
    for (const { parent, children } of families) {
      const sibling = parent && children && grower.shouldSubtract(children) &&
        sumDirectly(children.small);
      if (sibling) {
        const { small, large, open } = children;
        afterwards.push(() => grower.finder.subtract(parent, sibling));
        level.push({ node: large, histogram: parent });
        if (open.includes(small)) {
          level.push({ node: small, histogram: sibling });
        } else afterwards.push(() => free.push(sibling));
      } else {
        if (parent) free.push(parent);
        for (const node of children?.open ?? []) {
          level.push({ node, histogram: sumDirectly(node) });
        }
      }
    }
    await this.#beginFilling(parts)();
    for (const step of afterwards) step();
    return level;
  }

  /** Sets the workers to sum the parts, each cut further as far as spare histograms allow. */
  #beginFilling(parts: readonly Part[]): () => Promise<void> {
    const free = this.#free, threads = this.#threads;
    const total = parts.reduce((rows, part) => rows + part.end - part.start, 0);
    // Sparse pieces would list different features, and could not simply be added.
    const pieceRows = this.#context.plan.table.layout === "sparse"
      ? Infinity
      : Math.max(this.#leastSharedRows / 4, total / (4 * threads));
    const cut = parts.map((part) => {
      const rows = part.end - part.start;
      const count = Math.min(Math.ceil(rows / pieceRows) || 1, free.length + 1);
      return spansOf(part.start, part.end, Math.ceil(rows / count))
        .map((span, i) => ({
          ...part,
          ...span,
          ...(i > 0 && { histogram: free.pop()! }),
        }));
    });
    const pieces = cut.flat();
    const finish = this.executor.begin(
      FILL_PART,
      this.#context,
      pieces,
      pieces.length ? threads : 1,
    );
    return async () => {
      const numListed = await finish();
      pieces.forEach((piece, i) => piece.histogram.numListed = numListed[i]);
      for (const [first, ...others] of cut) {
        for (const { histogram } of others) {
          this.#grower.finder.builder.combine(first.histogram, histogram, 1);
          free.push(histogram);
        }
      }
    };
  }
}

export const FILL_PART = workerTask("fillPart", fillPart);

/** Sums one part. Returns how many features it listed. */
function* fillPart(
  { plan, scratches }: Context,
  part: Part,
  { index, kernels }: ThreadContext,
): Generator<number, number> {
  exactGrower(plan, scratches[index], kernels).finder.builder.fill(
    part.histogram,
    part,
    part.heapIndex,
  );
  yield 0;
  return part.histogram.numListed;
}

export const GROW_NODE = workerTask("growNode", growNode);

/** Splits one node, or grows all that is below it, as a packed tree of its own. */
function* growNode(
  { plan, scratches, toTheEnd }: Context & { toTheEnd: boolean },
  pending: Pending,
  { index, kernels }: ThreadContext,
): Generator<number, { subtree: PackedTree; children?: Children }> {
  const { histograms } = scratches[index], { maxDepth } = plan.rules;
  const grower = exactGrower(plan, scratches[index], kernels);
  const node = { ...pending.node, link: undefined }, top = { ...pending, node };
  if (toTheEnd) {
    yield* growDepthFirst(grower, top, histograms, maxDepth);
    return { subtree: grower.writer.finish() };
  }
  const histogram = grower.histogramOf(top, [...histograms]);
  const children = grower.apply(node, grower.finder.find(node, histogram));
  yield levelWork(node, children, maxDepth);
  return { subtree: grower.writer.finish(), children };
}
