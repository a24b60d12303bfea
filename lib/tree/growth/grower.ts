import { PackedTreeWriter } from "./packed_tree.ts";
import type {
  FoundSplit,
  LeafKind,
  OpenNode,
  RowPartition,
  SplitFinder,
  Totals,
} from "./split_finder.ts";

/** An open node, with its histogram if that is already summed. */
export interface PendingNode<Histogram> {
  readonly node: OpenNode;
  readonly histogram?: Histogram;
}

/** A split node's children, the one of fewer rows first. Those that are leaves are recorded already. */
export interface Children {
  readonly small: OpenNode;
  readonly large: OpenNode;
  readonly open: readonly OpenNode[];
}

/** Applies a finder's splits to one tree: records them, and moves the rows. See orders.ts for when. */
export class Grower<
  Histogram,
  Finder extends SplitFinder<Histogram> = SplitFinder<Histogram>,
> {
  /** @param onLeaf Is told each leaf's rows, and the place of its record. */
  constructor(
    readonly finder: Finder,
    private readonly rows: RowPartition,
    private readonly onLeaf?: (leaf: OpenNode, record: number) => void,
    readonly writer: PackedTreeWriter = new PackedTreeWriter(),
  ) {}

  root(): OpenNode {
    const span = { start: 0, end: this.rows.size };
    const { stats, count } = this.finder.rootTotals(span);
    return { ...span, stats, count, depth: 0, heapIndex: 1 };
  }

  makeLeaf(node: OpenNode, kind: LeafKind = "leaf"): void {
    const record = this.writer.leaf(node, kind);
    this.onLeaf?.(node, record);
  }

  /** Makes a node a leaf or splits it, as the finder said. Only a split has children. */
  apply(node: OpenNode, found: FoundSplit | LeafKind): Children | undefined {
    if (typeof found === "string") return void this.makeLeaf(node, found);
    const links = this.writer.split(node, found), depth = node.depth + 1;
    const kinds = [found.left, found.right].map((side) =>
      this.finder.leafKindOf(side, depth)
    );
    // Rows that end in two leaves need not move, unless someone asks where they are.
    const isMoved = this.onLeaf || kinds.includes(undefined);
    const middle = isMoved ? this.rows.partition(node, found) : node.start;
    const child = (
      side: number,
      { stats, count }: Totals,
      start: number,
      end: number,
    ): OpenNode => (
      {
        start,
        end,
        stats,
        count,
        depth,
        heapIndex: 2 * node.heapIndex + side,
        link: links[side],
      }
    );
    const left = child(0, found.left, node.start, middle);
    const right = child(1, found.right, middle, node.end);
    const open = [left, right].filter((one, side) => {
      if (kinds[side]) this.makeLeaf(one, kinds[side]);
      return !kinds[side];
    });
    return left.count <= right.count
      ? { small: left, large: right, open }
      : { small: right, large: left, open };
  }

  /** Whether to sum only the small child, and subtract it from the parent for the large one. */
  shouldSubtract({ large, open }: Children): boolean {
    return open.includes(large) && this.finder.canSubtract;
  }

  /**
   * The open children, the large one first, with histograms if subtraction can give them. Takes
   * from `free` what it needs, and gives it what it does not, the parent's included.
   */
  childHistograms(
    children: Children | undefined,
    parent: Histogram | undefined,
    free: Histogram[],
  ): PendingNode<Histogram>[] {
    if (
      !children || !parent || free.length === 0 ||
      !this.shouldSubtract(children)
    ) {
      if (parent) free.push(parent);
      return children?.open.map((node) => ({ node })) ?? [];
    }
    const { small, large, open } = children, sibling = free.pop()!;
    this.finder.fill(sibling, small);
    this.finder.subtract(parent, sibling);
    const pending = [{ node: large, histogram: parent }];
    if (open.includes(small)) pending.push({ node: small, histogram: sibling });
    else free.push(sibling);
    return pending;
  }

  /** The node's own histogram, or else one from `free`, summed from its rows. */
  histogramOf(
    { node, histogram }: PendingNode<Histogram>,
    free: Histogram[],
  ): Histogram {
    if (histogram) return histogram;
    const fresh = free.pop()!;
    this.finder.fill(fresh, node);
    return fresh;
  }
}
