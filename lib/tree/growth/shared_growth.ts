// One tree grown by all threads. Near the root, where nodes are few and large, the threads
// share each node's rows, level by level. Below that, each takes whole subtrees.

import {
  type Span,
  spansOf,
  type ThreadContext,
  workerTask,
} from "../threads/batch.ts";
import type { Executor } from "../threads/executor.ts";
import { type Bud, Grower } from "./grower.ts";
import type { Histogram } from "./histogram.ts";
import { type Ledger, ROOT } from "./ledger.ts";
import { RowPasses } from "./passes.ts";
import type { GrowthPlan } from "./plan.ts";
import type { Desk, Studio } from "./studio.ts";

interface Context {
  readonly plan: GrowthPlan;
  readonly desks: readonly Desk[];
}

/** An open node, with its histogram if a shared one could be had. */
interface Pending {
  readonly bud: Bud;
  readonly histogram?: Histogram;
}

/** A histogram to be summed from some rows of the node `id`. */
interface Part extends Span {
  readonly id: number;
  readonly histogram: Histogram;
}

/** With fewer cells than this in a node, passing messages costs more than sharing saves. */
const LEAST_SHARED_CELLS = 1 << 18;

export async function growTogether(
  executor: Executor,
  plan: GrowthPlan,
  { desks, shared }: Studio,
): Promise<Ledger> {
  const context = { plan, desks }, threads = desks.length;
  const grower = new Grower(plan, desks[0], executor.thread.kernels);
  const free = [...shared];
  const numRows = plan.draws.length;
  const leastRows = LEAST_SHARED_CELLS / plan.rules.featuresPerNode;
  const isLarge = ({ bud }: Pending): boolean =>
    threads > 1 && bud.count > Math.max(leastRows, numRows / (8 * threads));

  /** Sums the parts, each cut further as far as spare histograms allow. */
  async function fill<T>(
    parts: readonly Part[],
    meanwhile: () => T,
  ): Promise<T> {
    const total = parts.reduce((rows, part) => rows + part.end - part.start, 0);
    // Sparse pieces would list different features, and could not simply be added.
    const pieceRows = plan.table.layout === "sparse"
      ? Infinity
      : Math.max(leastRows / 4, total / (4 * threads));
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
    const finish = executor.begin(
      FILL_PART,
      context,
      pieces,
      pieces.length ? threads : 1,
    );
    const result = meanwhile();
    const numListed = await finish();
    pieces.forEach((piece, i) => piece.histogram.numListed = numListed[i]);
    for (const [first, ...others] of cut) {
      for (const { histogram } of others) {
        grower.passes.combine(first.histogram, histogram, 1);
        free.push(histogram);
      }
    }
    return result;
  }

  /** Gives the children of a level their histograms, and returns the open ones. */
  async function descend(
    families: readonly { parent?: Histogram; children: Bud[] }[],
  ): Promise<Pending[]> {
    const pending: Pending[] = [],
      parts: Part[] = [],
      steps: (() => void)[] = [];
    const sumDirectly = (bud: Bud): Histogram | undefined => {
      const histogram = free.pop();
      if (!histogram) return undefined;
      histogram.drift = grower.driftOf(bud);
      parts.push({ id: bud.id, start: bud.start, end: bud.end, histogram });
      return histogram;
    };
    for (const { parent, children } of families) {
      const [small, large] = children;
      const sibling = parent && grower.canSubtract(children) &&
        sumDirectly(small);
      if (sibling) {
        steps.push(() => grower.subtract(parent, sibling));
        pending.push({ bud: large, histogram: parent });
        if (small.isOpen) pending.push({ bud: small, histogram: sibling });
        else steps.push(() => free.push(sibling));
      } else {
        if (parent) free.push(parent);
        for (const bud of children.filter((child) => child.isOpen)) {
          pending.push({ bud, histogram: sumDirectly(bud) });
        }
      }
    }
    await fill(parts, () => {});
    for (const step of steps) step();
    return pending;
  }

  async function grow(nodes: Pending[], toTheEnd: boolean): Promise<Bud[][]> {
    // The largest go first, so that the last to finish is a small one.
    nodes.sort((a, b) => b.bud.count - a.bud.count);
    const results = await executor.map(
      GROW_NODE,
      { ...context, toTheEnd },
      nodes,
      threads,
    );
    for (const { ledger } of results) grower.ledger.include(ledger);
    return results.map(({ children }) => children);
  }

  const histogram = numRows > leastRows ? free.pop() : undefined;
  const rootPart = histogram && { id: ROOT, start: 0, end: numRows, histogram };
  const root = await fill(rootPart ? [rootPart] : [], () => grower.root());
  if (histogram) histogram.drift = grower.driftOf(root);

  const subtrees: Pending[] = [];
  for (let level: Pending[] = [{ bud: root, histogram }]; level.length > 0;) {
    subtrees.push(...level.filter((node) => !isLarge(node)));
    const large = level.filter(isLarge), children = await grow(large, false);
    level = await descend(
      large.map((node, i) => ({
        parent: node.histogram,
        children: children[i],
      })),
    );
  }
  await grow(subtrees, true);
  return grower.ledger.finish();
}

export const FILL_PART = workerTask("fillPart", fillPart);

/** Sums one part. Returns how many features it listed. */
function* fillPart(
  { plan, desks }: Context,
  part: Part,
  { index, kernels }: ThreadContext,
): Generator<number, number> {
  new RowPasses(plan, desks[index], kernels).fill(
    part.histogram,
    part.id,
    part,
  );
  yield 0;
  return part.histogram.numListed;
}

export const GROW_NODE = workerTask("growNode", growNode);

/** Splits one node, or grows all that is below it. */
function* growNode(
  { plan, desks, toTheEnd }: Context & { toTheEnd: boolean },
  { bud, histogram }: Pending,
  { index, kernels }: ThreadContext,
): Generator<number, { ledger: Ledger; children: Bud[] }> {
  const desk = desks[index], grower = new Grower(plan, desk, kernels);
  let children: Bud[] = [];
  if (toTheEnd) yield* grower.growBelow(bud, histogram);
  else {
    children = grower.split(
      bud,
      histogram ?? grower.fill(desk.histograms[0], bud),
    );
    yield grower.workOf(bud, children);
  }
  return { ledger: grower.ledger.finish(), children };
}
