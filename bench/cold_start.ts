/** The guide's classification example, for timing from outside. */

import { mllib } from "../mod.ts";

const data = await mllib.MLUtils.loadLibSVMFile(
  new URL("../data/sample_libsvm_data.txt", import.meta.url),
);
const [train] = data.randomSplit([0.7, 0.3], 42);
const model = await mllib.DecisionTree.trainClassifier(train);
console.log(JSON.stringify(model.toDebugString()));
