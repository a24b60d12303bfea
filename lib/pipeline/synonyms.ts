/** What scikit-learn and others call Spark's parameters, in lower case and without underscores. */
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  labelCol: ["target", "targetcol", "label", "y"],
  featuresCol: ["features", "x"],
  weightCol: ["sampleweight"],
  numTrees: ["nestimators", "maxiter"],
  maxIter: ["nestimators", "numtrees", "numiterations"],
  stepSize: ["learningrate", "eta"],
  minInstancesPerNode: ["minsamplesleaf"],
  minInfoGain: ["minimpuritydecrease"],
  featureSubsetStrategy: ["maxfeatures"],
  subsamplingRate: ["subsample", "maxsamples"],
  impurity: ["criterion"],
  seed: ["randomstate"],
  numFolds: ["cv"],
};

/** The one of a stage's parameters that is known elsewhere by this name, or else the name itself. */
export function sparkNameFor(name: string, valid: readonly string[]): string {
  const plain = name.toLowerCase().replaceAll("_", "");
  return valid.find((own) => SYNONYMS[own]?.includes(plain)) ?? name;
}
