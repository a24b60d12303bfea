// What the three `mllib` models save, and how it is read back.

import { quote } from "../../common/error.ts";
import { sealExtras } from "../../storage/extras.ts";
import { Fault } from "../../storage/fault.ts";
import { asDoubles, jsonText } from "../../storage/metadata.ts";
import { mllibTable, readMllibTrees } from "../../storage/mllib_rows.ts";
import type { OpenedStage } from "../../storage/opened_stage.ts";
import type { SavedStage } from "../../storage/saved_stage.ts";
import { countNodes, type Ensemble } from "../../tree/ensemble.ts";
import { mapNodes, nodesOf, type TreeNode } from "../../tree/node.ts";
import {
  DecisionTreeClassificationModel,
  DecisionTreeRegressionModel,
} from "../decision_tree.ts";
import { GBTClassificationModel, GBTRegressionModel } from "../gbt.ts";
import {
  RandomForestClassificationModel,
  RandomForestRegressionModel,
} from "../random_forest.ts";
import {
  fromSavedLearned,
  type SavedLearned,
  toSavedLearned,
} from "../saved_form.ts";
import { withoutExtras } from "../saved_trees.ts";
import type { TreeModel } from "../tree_model.ts";
import { inferEnsemble } from "./inferred.ts";

type Kind = Ensemble["kind"];

/** What a node knows that these rows have no place for. */
type NodeFacts = [count: number, numCategories: number, ...stats: number[]];

type MllibExtras = {
  readonly uid: string;
  readonly given: object;
  readonly learned: SavedLearned;
  /** By tree, in preorder. */
  readonly nodes: readonly (readonly NodeFacts[])[];
};

/** For regression, then for classification. */
const MODELS = {
  tree: [DecisionTreeRegressionModel, DecisionTreeClassificationModel],
  forest: [RandomForestRegressionModel, RandomForestClassificationModel],
  boosted: [GBTRegressionModel, GBTClassificationModel],
} as const;

export function savedMllib(
  sparkName: string,
  { uid, given, learned }: TreeModel,
): SavedStage {
  const { ensemble } = learned;
  const metadata = jsonText({
    class: sparkName,
    version: "1.0",
    ...factsOf(ensemble),
  });
  const tables = { data: mllibTable(ensemble) };
  const extras: MllibExtras = {
    uid,
    given,
    learned: toSavedLearned(learned),
    nodes: ensemble.trees.map((root) =>
      nodesOf(root).map(({ count, split, stats }) => [
        count,
        split?.kind === "categorical" ? split.numCategories : 0,
        ...stats,
      ])
    ),
  };
  return {
    metadata,
    tables,
    children: {},
    extras: sealExtras(extras, { metadata, tables }),
  };
}

function factsOf(ensemble: Ensemble): object {
  const { kind, numClasses, weights } = ensemble;
  const algo = numClasses > 0 ? "Classification" : "Regression";
  if (kind === "tree") return { algo, numNodes: countNodes(ensemble) };
  return {
    metadata: {
      algo,
      treeAlgo: kind === "boosted" ? "Regression" : algo,
      combiningStrategy: strategyOf(kind, numClasses > 0),
      treeWeights: asDoubles(weights),
    },
  };
}

function strategyOf(kind: Kind, isClassifier: boolean): string {
  return kind === "boosted" ? "Sum" : isClassifier ? "Vote" : "Average";
}

/** The DataFrame API's model with the saved trees. */
export function restoreMllib(saved: OpenedStage, kind: Kind): TreeModel {
  const { isClassifier, weights } = readFacts(saved, kind);
  const trees = readMllibTrees(saved, weights.length);
  if (
    kind === "tree" &&
    nodesOf(trees[0]).length !== saved.fact("numNodes", "int")
  ) {
    throw new Fault("its tree does not have numNodes nodes");
  }
  const extras = saved.extras as MllibExtras | undefined;
  const learned = extras
    ? fromSavedLearned(extras.learned, saved, {
      trees: trees.map((root, i) => withFacts(root, extras.nodes[i])),
      weights,
    })
    : {
      ...withoutExtras(inferEnsemble({ kind, trees, weights }, isClassifier)),
      mayBeWider: true,
    };
  return new MODELS[kind][isClassifier ? 1 : 0](
    extras?.given ?? {},
    extras?.uid,
    learned,
  );
}

function readFacts(
  saved: OpenedStage,
  kind: Kind,
): { isClassifier: boolean; weights: readonly number[] } {
  const version = saved.fact("version", "string");
  if (version !== "1.0") {
    throw new Fault(
      `it is in mllib's format ${quote(version)}, not "1.0"`,
      "update Dendro",
    );
  }
  if (kind === "tree") {
    return {
      isClassifier: classifies(saved.fact("algo", "string")),
      weights: [1],
    };
  }
  const { algo, combiningStrategy, treeWeights } = saved.fact("metadata", {
    struct: {
      algo: "string",
      combiningStrategy: "string",
      treeWeights: { list: "double" },
    },
  });
  const isClassifier = classifies(algo);
  if (combiningStrategy === strategyOf(kind, isClassifier)) {
    return { isClassifier, weights: treeWeights };
  }
  throw new Fault(`combiningStrategy cannot be ${quote(combiningStrategy)}`);
}

function classifies(algo: string): boolean {
  if (algo === "Classification" || algo === "Regression") {
    return algo === "Classification";
  }
  throw new Fault(`algo cannot be ${quote(algo)}`);
}

function withFacts(root: TreeNode, facts: readonly NodeFacts[]): TreeNode {
  return mapNodes(root, (node, id) => {
    const [count, numCategories, ...stats] = facts[id];
    const split = node.split?.kind === "categorical" &&
      { ...node.split, numCategories };
    return { ...node, count, stats, ...(split && { split }) } as TreeNode;
  });
}
