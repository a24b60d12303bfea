import { counted } from "../../common/error.ts";
import type { ModelDescription } from "../../tree/description.ts";
import { type InternalNode, sideOf, type TreeNode } from "../../tree/node.ts";
import { amountText } from "../rounding.ts";
import { categoriesBySide, conditionText } from "../wording.ts";
import { type Branch, branchesOf } from "./branch.ts";
import type { TreeFigureOptions } from "./options.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";
import { type Question, questionAt } from "./question.ts";

/** The part of a model that a figure shows. Its picture, outline and text all read from here. */
export class TreeView {
  /** The node to start at. */
  readonly top: Branch;
  readonly outcome: Outcome;
  /** The highlighted row's way from `top` to its leaf; empty if it does not come here. */
  readonly path: ReadonlySet<Branch>;
  readonly #branches: readonly Branch[];
  readonly #questions = new Map<Branch, Question>();

  constructor(
    readonly description: ModelDescription,
    readonly options: TreeFigureOptions,
  ) {
    const { tree = 0, root = 0 } = options;
    const { trees, criterion } = description.ensemble;
    this.#branches = branchesOf(trees[tree], criterion);
    this.top = this.#branches[root];
    const shown = this.#branches.slice(root, root + this.top.size);
    this.outcome = outcomeOf(description, tree, shown.map(({ node }) => node));
    const route = this.#route();
    this.path = new Set(
      route.includes(this.top) ? route.slice(this.top.depth) : [],
    );
  }

  /** Whether rows had weights, so that shares and widths are not plain counts. */
  get isWeighted(): boolean {
    const { count } = this.top.node;
    return count >= 0 && this.weightOf(this.top) !== count;
  }

  /** The total weight of a node's rows; 0 if the model's file does not say. */
  weightOf({ node }: Branch): number {
    return this.outcome.weigh(node.stats);
  }

  /** `120 rows`, or what is known in its place. */
  rowsText({ count, stats }: TreeNode): string | undefined {
    if (count >= 0) return counted(count, "row");
    const weight = this.outcome.weigh(stats);
    return weight > 0 ? `weight ${amountText(weight)}` : undefined;
  }

  /** What an internal node asks. */
  questionAt(branch: Branch): Question {
    const kept = this.#questions.get(branch);
    if (kept) return kept;
    const node = branch.node as InternalNode, { feature } = node.split;
    const question = questionAt(
      node,
      this.description.features[feature],
      this.outcome.weigh,
      {
        among: this.#categoriesReaching(branch, feature),
        beside: this.path.has(branch)
          ? this.options.highlight!(feature)
          : undefined,
      },
    );
    this.#questions.set(branch, question);
    return question;
  }

  /** The child for "yes", then the one for "no"; none for a leaf. */
  childrenOf(branch: Branch): Branch[] {
    if (!branch.node.split) return [];
    const children = this.#childrenBySide(branch);
    return this.questionAt(branch).sides.map((side) => children[side]);
  }

  /** What its parent's split says of the rows in a branch. */
  conditionOf({ from }: Branch, mostNames: number): string {
    if (!from) return "all rows";
    const question = this.questionAt(from.parent);
    return conditionText(question.feature, question.split, from.side, {
      ...question,
      mostNames,
    });
  }

  /** A split also places the categories that went another way above it. They are only noise. */
  #categoriesReaching({ from }: Branch, feature: number): number[] | undefined {
    if (!from) return undefined;
    const { split } = from.parent.node;
    return split?.kind === "categorical" && split.feature === feature
      ? categoriesBySide(split, this.questionAt(from.parent).among)[from.side]
      : this.#categoriesReaching(from.parent, feature);
  }

  #childrenBySide({ id }: Branch): { left: Branch; right: Branch } {
    const left = this.#branches[id + 1];
    return { left, right: this.#branches[left.id + left.size] };
  }

  #route(): Branch[] {
    const { highlight } = this.options;
    if (!highlight) return [];
    const route = [this.#branches[0]];
    for (let [at] = route; at.node.split; route.push(at)) {
      const { split } = at.node;
      at = this.#childrenBySide(at)[sideOf(split, highlight(split.feature))];
    }
    return route;
  }
}
