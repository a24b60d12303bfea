// Made by `deno task docs` from the comments in the `…Params` interfaces. Change it there.

/** What each parameter means, after the names of the classes that have it. */
export const MEANINGS: readonly [classes: string, Record<string, string>][] = [[
  "AutoGBTClassificationModel AutoGBTClassifier AutoGBTRegressionModel AutoGBTRegressor AutoTreeClassificationModel AutoTreeClassifier AutoTreeRegressionModel AutoTreeRegressor",
  {
    "maxLeaves": "Most leaves in a tree.",
    "maxDepth": "Most splits between the root and a leaf.",
    "minInstancesPerNode": "Fewest rows that each side of a split must get.",
    "maxBins": "Most bins for a feature of numbers.",
    "monotone":
      "By column: 1 if the prediction may only rise with it, -1 if only fall. For two classes, that is the probability of `classes[1]`.",
    "timeCol":
      "A column of dates or numbers. The rows set aside for every choice are the latest. It is still a feature.",
    "groupCol":
      "A column such as a customer's id. The rows set aside for every choice are whole groups. It is no feature.",
    "dateParts":
      "Whether a date or timestamp also offers its weekday, month, day and hour, in UTC.",
    "seed": "Decides the rows that are set aside, and all sampling.",
  },
], [
  "AutoGBTClassificationModel AutoGBTClassifier AutoGBTRegressionModel AutoGBTRegressor",
  {
    "maxIter":
      "Most rounds. A round grows one tree, or for three classes or more, one for each.",
    "stepSize": "How much each tree counts: the learning rate.",
    "regParam": "The L2 penalty on a leaf's value.",
    "subsamplingRate": "The share of the rows that each round is grown on.",
    "featureSubsetStrategy":
      "How many features, drawn at random, each node may choose from.",
    "earlyStopping":
      "Whether rows are set aside to choose the number of rounds, before a fit on all rows.",
    "validationIndicatorCol":
      "A boolean column, whose true rows are the ones to set aside.",
    "checkpointDir":
      "A folder in which the fit saves its trees as it goes, so that the same fit can resume.",
    "checkpointInterval":
      "The rounds between saves to `checkpointDir`; -1 for none.",
  },
], [
  "AutoGBTClassificationModel AutoGBTClassifier AutoGBTRegressionModel AutoGBTRegressor AutoTreeClassificationModel AutoTreeClassifier AutoTreeRegressionModel AutoTreeRegressor DecisionTreeClassificationModel DecisionTreeClassifier DecisionTreeRegressionModel DecisionTreeRegressor GBTClassificationModel GBTClassifier GBTRegressionModel GBTRegressor RandomForestClassificationModel RandomForestClassifier RandomForestRegressionModel RandomForestRegressor",
  {
    "featuresCol":
      "A vector column, or a list of plain columns. If there is no `features` column, all columns but the label and weight.",
    "labelCol": "The column to predict.",
    "weightCol": "A column of row weights. Without one, each row weighs 1.",
    "predictionCol": 'The column to add for predictions; `""` for none.',
    "leafCol":
      'The column to add for the number of the leaf that each row reaches; `""` for none.',
  },
], [
  "AutoGBTClassificationModel AutoGBTClassifier AutoTreeClassificationModel AutoTreeClassifier DecisionTreeClassificationModel DecisionTreeClassifier GBTClassificationModel GBTClassifier RandomForestClassificationModel RandomForestClassifier",
  {
    "rawPredictionCol":
      'The column to add for each class\'s raw score; `""` for none.',
    "probabilityCol":
      'The column to add for each class\'s probability; `""` for none.',
    "thresholds":
      "The class with the largest probability divided by its threshold is predicted. Give one for each class, or some by name: the others share the rest of 1. A model holds the list.",
    "classWeight":
      "Multiplies each row's weight by its class's. `\"balanced\"` gives every class the same total.",
  },
], [
  "AutoGBTRegressionModel AutoGBTRegressor AutoTreeRegressionModel AutoTreeRegressor",
  {
    "interval":
      "The share of labels, such as 0.9, that the columns `lower` and `upper` are to hold between them.",
  },
], ["AutoGBTRegressionModel AutoGBTRegressor", {
  "lossType": "The loss that boosting makes smaller.",
  "quantile":
    'For the loss `"quantile"`: the share of labels that are to lie below the prediction.',
}], [
  "AutoTreeClassificationModel AutoTreeClassifier AutoTreeRegressionModel AutoTreeRegressor",
  {
    "ccpAlpha":
      "The price of a leaf in cost-complexity pruning, as scikit-learn's `ccp_alpha`.",
    "smoothing":
      "A split on this many rows moves the prediction half as far as its rows do. 0 for no shrinking.",
  },
], [
  "BinaryClassificationEvaluator MulticlassClassificationEvaluator RegressionEvaluator",
  {
    "labelCol":
      "The column of true labels. If it is left out and there is no `label`, the one that the model was fitted on.",
    "weightCol": "A column of row weights. Without one, each row weighs 1.",
  },
], ["BinaryClassificationEvaluator", {
  "rawPredictionCol":
    "The column that ranks the rows: a number, or a vector by class such as `probability`.",
  "metricName":
    "The areas are by trapezoids. `averagePrecision`, which Spark lacks, is by steps, as in scikit-learn.",
  "numBins":
    "For the two areas, the curve is downsampled to about this many points; 0 keeps all.",
  "positiveLabel":
    "The class that counts as positive. Without one, it is the model's `classes[1]`.",
}], [
  "Bucketizer Imputer ImputerModel OneHotEncoder OneHotEncoderModel StringIndexer StringIndexerModel",
  {
    "inputCol": "The column to read.",
    "outputCol": "The column to add. Without one, it is named after the stage.",
    "inputCols": "Several columns to read, in place of `inputCol`.",
    "outputCols": "The column to add for each of `inputCols`.",
  },
], ["Bucketizer", {
  "splits":
    "The buckets' bounds. Each holds its lower bound, and the last its upper one too.",
  "splitsArray": "The bounds for each of `inputCols`.",
  "handleInvalid":
    'What to do with NaN. `"keep"` gives it the next free number.',
}], [
  "CrossValidator CrossValidatorModel TrainValidationSplit TrainValidationSplitModel",
  {
    "estimator": "The estimator or pipeline to tune.",
    "estimatorParamMaps": "The candidates, from `ParamGridBuilder`.",
    "evaluator": "Scores each candidate on rows that it was not fitted on.",
    "seed": "Decides which rows are held out.",
    "stratify":
      "Whether every fold gets its share of each class. For classifiers.",
    "groupCol":
      "A column such as a customer's id. Rows with the same value are held out together. It is no feature, unless a stage names it.",
    "timeCol":
      "A column of dates or numbers. Each fold trains on earlier rows and is scored on the next ones.",
    "parallelism":
      "Accepted for PySpark's sake. Each fit already uses every thread.",
    "collectSubModels":
      "Whether to keep every candidate's model, in `subModels`.",
  },
], ["CrossValidator CrossValidatorModel", {
  "numFolds": "How many folds; each is held out once.",
  "foldCol":
    "A column that gives each row's fold, from 0, in place of a random draw. It is no feature.",
}], [
  "DecisionTreeClassificationModel DecisionTreeClassifier DecisionTreeRegressionModel DecisionTreeRegressor GBTClassificationModel GBTClassifier GBTRegressionModel GBTRegressor RandomForestClassificationModel RandomForestClassifier RandomForestRegressionModel RandomForestRegressor",
  {
    "maxDepth":
      "Most splits between the root and a leaf; 0 gives a single leaf.",
    "maxBins":
      "Most bins for a feature of numbers. In a vector, as in Spark, it also bounds the number of categories.",
    "minInstancesPerNode": "Fewest rows that each side of a split must get.",
    "minWeightFractionPerNode":
      "Least share of the total row weight that each side of a split must get.",
    "minInfoGain": "Least fall in impurity that is worth a split.",
    "subsamplingRate": "The share of the rows that each tree is grown on.",
    "featureSubsetStrategy":
      "How many features, drawn at random, each node may choose from.",
    "categoryOrder":
      "For two classes, lines categories up by their share of class 1 (default for listed columns) or, as Spark does, by its count (default for a vector).",
    "seed": "Decides the sample that thresholds come from, and all bagging.",
    "maxMemoryInMB":
      "Most memory for histograms. Less is slower, and gives the same model.",
    "cacheNodeIds":
      "Makes a cluster remember each row's node. Locally rows are always kept by node.",
    "useNodeIdCache": "`mllib`'s name for `cacheNodeIds`.",
    "checkpointDir":
      "A folder in which an ensemble saves its trees as it goes, so that the same fit can resume.",
    "checkpointInterval":
      "Locally, the trees between saves to `checkpointDir`; on a cluster, the steps between Spark's checkpoints. -1 for none.",
  },
], [
  "DecisionTreeClassificationModel DecisionTreeClassifier RandomForestClassificationModel RandomForestClassifier",
  {
    "impurity": "How the mix of classes in a node is measured.",
    "pruneTree":
      "Whether two sibling leaves that predict the same class become one. If it is left out, on plain columns, a split that clearly ranks a rare class stays.",
  },
], [
  "DecisionTreeRegressionModel DecisionTreeRegressor GBTClassificationModel GBTClassifier GBTRegressionModel GBTRegressor RandomForestRegressionModel RandomForestRegressor",
  { "impurity": "How the spread of a node's labels is measured." },
], ["DecisionTreeRegressionModel DecisionTreeRegressor", {
  "varianceCol":
    'The column to add for the variance of each row\'s leaf; `""` for none.',
}], ["GBTClassificationModel GBTClassifier GBTRegressionModel GBTRegressor", {
  "maxIter": "Most trees.",
  "stepSize": "How much each tree after the first counts: the learning rate.",
  "validationIndicatorCol":
    "A boolean column. Its true rows are held out, to stop once they no longer improve.",
  "validationTol":
    "Boosting stops when the held-out error falls by less than this share of itself.",
}], ["GBTClassificationModel GBTClassifier", {
  "lossType": "The loss that boosting makes smaller.",
}], ["GBTRegressionModel GBTRegressor", {
  "lossType": "The loss that boosting makes smaller.",
}], ["Imputer ImputerModel", {
  "strategy":
    "What fills the gaps. The median is the lower middle value; of equal modes, the least wins.",
  "missingValue":
    "A value that counts as a gap, as null does. If it is set, NaN is no gap.",
  "relativeError":
    "How far off a cluster's median may be. Locally it is exact.",
}], [
  "IndexToString MinMaxScaler MinMaxScalerModel StandardScaler StandardScalerModel VectorIndexer VectorIndexerModel VectorSlicer",
  {
    "inputCol": "The column to read.",
    "outputCol": "The column to add. Without one, it is named after the stage.",
  },
], ["IndexToString", {
  "labels":
    "The text for each number. Without it, the input column's own categories are used.",
}], ["MinMaxScaler MinMaxScalerModel", {
  "min": "What each slot's least value becomes.",
  "max":
    "What each slot's greatest value becomes. A constant slot lands halfway between the two.",
}], ["MulticlassClassificationEvaluator", {
  "predictionCol": "The column of predicted classes.",
  "probabilityCol": "The column of class probabilities, for `logLoss`.",
  "metricName":
    "The metric. A weighted one is the mean over classes, each counting by its rows. `balancedAccuracy`, which Spark lacks, is their plain mean recall.",
  "metricLabel": "The class that a `…ByLabel` metric is about.",
  "beta":
    "How much more recall counts than precision, in the F-measures other than `f1`.",
  "eps": "For `logLoss`, probabilities are kept this far from 0 and 1.",
}], ["OneHotEncoder OneHotEncoderModel", {
  "dropLast": "Whether the last category gets no slot, and so is all zeros.",
  "handleInvalid":
    'What to do with a number out of range. `"keep"` adds a last category for those.',
}], ["Pipeline PipelineModel", {
  "stages": "The stages, in the order that they run.",
}], [
  "RandomForestClassificationModel RandomForestClassifier RandomForestRegressionModel RandomForestRegressor",
  {
    "numTrees": "How many trees.",
    "bootstrap": "Whether a tree's rows are drawn with replacement.",
    "oobScore":
      "Whether to score each row with the trees that did not see it, for the model's `oobScore`.",
  },
], ["RegressionEvaluator", {
  "predictionCol": "The column of predictions.",
  "metricName":
    'The metric. `"var"` is the variance that the predictions explain.',
  "throughOrigin":
    "Whether `r2` compares with predicting 0, in place of the mean.",
}], ["StandardScaler StandardScalerModel", {
  "withMean":
    "Whether each slot's mean is taken off first. That makes sparse vectors dense.",
  "withStd":
    "Whether each slot is divided by its standard deviation. A constant slot becomes 0.",
}], ["StringIndexer StringIndexerModel", {
  "stringOrderType":
    "Which category gets the number 0. Equally frequent ones go alphabetically.",
  "handleInvalid":
    'What to do with a null or an unseen category. `"keep"` gives it the next free number.',
}], ["TrainValidationSplit TrainValidationSplitModel", {
  "trainRatio": "The share of rows to fit on; the rest are held out.",
}], ["VectorAssembler", {
  "inputCols": "The columns to join: numbers, booleans and vectors.",
  "outputCol": "The column to add. Without one, it is named after the stage.",
  "handleInvalid": 'What to do with a null or NaN. `"keep"` writes NaN.',
}], ["VectorIndexer VectorIndexerModel", {
  "maxCategories":
    "A slot with at most this many distinct values is categorical.",
  "handleInvalid":
    'What to do with an unseen value in such a slot. `"keep"` gives it the next free number.',
}], ["VectorSlicer", {
  "indices": "The slots to keep, by position from 0.",
  "names":
    "More slots to keep, by the names that `VectorAssembler` gave them. They follow those of `indices`.",
}]];
