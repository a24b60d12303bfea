"""Spark's half of the round trips in tests/storage/spark.ts, which says what is where."""

import json
import os
import sys
from importlib import import_module
from pathlib import Path

from pyspark.ml import Pipeline, classification, feature, regression, tuning
from pyspark.ml.evaluation import MulticlassClassificationEvaluator, RegressionEvaluator
from pyspark.ml.functions import array_to_vector
from pyspark.mllib import tree as mllib
from pyspark.mllib.regression import LabeledPoint
from pyspark.sql import SparkSession

INFINITY = float("inf")
MLLIB_MODELS = (mllib.DecisionTreeModel, mllib.TreeEnsembleModel)


def read(name):
    data = spark.read.json(f"{name}.jsonl", schema=sys.argv[1])
    for column, size in (("pair", 2), ("features", 5)):
        data = data.withColumn(column, array_to_vector(column))
        data = data.withMetadata(column, {"ml_attr": {"num_attrs": size}})
    return data.cache()


def load(folder):
    name = json.loads((folder / "metadata" / "part-00000").read_bytes())["class"]
    package, _, short = name.replace("org.apache.spark", "pyspark").rpartition(".")
    if ".mllib." in package:
        return getattr(mllib, short).load(spark.sparkContext, str(folder))
    return getattr(import_module(package), short).load(str(folder))


def scores(model):
    if isinstance(model, MLLIB_MODELS):
        predictions = [model.predict(row.features.toArray()) for row in scoring.collect()]
        return {"prediction": predictions, "trees": model.toDebugString().partition("\n")[2]}
    rows = model.transform(scoring).collect()
    answer = {"prediction": [row.prediction for row in rows]}
    if "probability" in rows[0]:
        answer["probability"] = [list(row.probability) for row in rows]
    if hasattr(model, "toDebugString"):
        answer["trees"] = model.toDebugString.partition("\n")[2]
    return answer


def feature_pipeline():
    labels = feature.StringIndexer(inputCol="kind", outputCol="kindIndex").fit(training)
    stages = [
        labels,
        feature.StringIndexer(
            inputCols=["color", "shape", "grade"],
            outputCols=["colorIndex", "shapeIndex", "gradeIndex"],
            handleInvalid="keep",
        ),
        feature.OneHotEncoder(inputCols=["shapeIndex"], outputCols=["shapes"]),
        feature.Imputer(inputCol="size cm", outputCol="size", strategy="median"),
        feature.Bucketizer(inputCol="x", outputCol="band", splits=[-INFINITY, 0.3, 0.6, INFINITY]),
        feature.VectorAssembler(
            inputCols=["colorIndex", "shapes", "pair", "size", "band", "gradeIndex"],
            outputCol="assembled",
        ),
        feature.VectorIndexer(
            inputCol="assembled", outputCol="indexed", maxCategories=5, handleInvalid="keep"
        ),
        classification.DecisionTreeClassifier(
            featuresCol="indexed", labelCol="kindIndex", predictionCol="number", maxDepth=4
        ),
        feature.IndexToString(inputCol="number", outputCol="prediction", labels=labels.labels),
    ]
    return Pipeline(stages=stages).fit(training)


def scaled_pipeline():
    """Most of the least values are 0, so Spark saves them as a sparse vector."""
    stages = [
        feature.StringIndexer(inputCol="shape", outputCol="shapeIndex"),
        feature.OneHotEncoder(inputCol="shapeIndex", outputCol="shapes", dropLast=False),
        feature.VectorAssembler(inputCols=["shapes", "shapeIndex", "x", "pair"], outputCol="all"),
        feature.VectorSlicer(inputCol="all", outputCol="some", indices=[0, 1, 2], names=["shapeIndex", "x"]),
        feature.MinMaxScaler(inputCol="some", outputCol="ranged", max=5),
        feature.StandardScaler(inputCol="ranged", outputCol="scaled", withMean=True),
        regression.DecisionTreeRegressor(featuresCol="scaled", labelCol="y"),
    ]
    return Pipeline(stages=stages).fit(training)


def cross_validated():
    """Nothing that Spark saves of this says which of the three columns is the vector."""
    tree = regression.DecisionTreeRegressor(featuresCol="assembled", labelCol="y")
    stages = [
        feature.StringIndexer(inputCol="shape", outputCol="shapeIndex"),
        feature.VectorAssembler(
            inputCols=["shapeIndex", "x", "pair", "gapless"],
            outputCol="assembled",
            handleInvalid="keep",
        ),
        tree,
    ]
    return tuning.CrossValidator(
        estimator=Pipeline(stages=stages),
        estimatorParamMaps=tuning.ParamGridBuilder().addGrid(tree.maxDepth, [0, 2]).build(),
        evaluator=RegressionEvaluator(labelCol="y"),
        numFolds=2,
    ).fit(training)


def split_validated():
    tree = classification.DecisionTreeClassifier(maxDepth=2)
    return tuning.TrainValidationSplit(
        estimator=tree,
        estimatorParamMaps=tuning.ParamGridBuilder().addGrid(tree.minInfoGain, [0.5, 0.0]).build(),
        evaluator=MulticlassClassificationEvaluator(),
        collectSubModels=True,
    ).fit(training)


def tree_classifier():
    tree = classification.DecisionTreeClassifier(labelCol="tier", impurity="entropy", maxDepth=3)
    return tree.setThresholds([1, 0.3, 1]).fit(training)


def fitting(estimator, **params):
    return lambda: estimator(maxDepth=3, **params).fit(training)


def training_mllib(train, label, *classes, **options):
    def make():
        points = [LabeledPoint(row[label], row.features.toArray()) for row in training.collect()]
        data = spark.sparkContext.parallelize(points, 1)
        return train(data, *classes, {1: 3}, maxDepth=3, **options)

    return make


SPARKS_OWN = {
    "tree_classifier": tree_classifier,
    "tree_regressor": fitting(regression.DecisionTreeRegressor, labelCol="y"),
    "forest_classifier": fitting(classification.RandomForestClassifier, numTrees=3, seed=2**62 + 1),
    "forest_regressor": fitting(regression.RandomForestRegressor, labelCol="y", numTrees=3),
    "gbt_classifier": fitting(classification.GBTClassifier, maxIter=3),
    "gbt_regressor": fitting(regression.GBTRegressor, labelCol="y", maxIter=3),
    "pipeline": feature_pipeline,
    "scaled_pipeline": scaled_pipeline,
    "cross_validated": cross_validated,
    "split_validated": split_validated,
    "mllib_three_classes": training_mllib(mllib.DecisionTree.trainClassifier, "tier", 3),
    "mllib_tree_classifier": training_mllib(mllib.DecisionTree.trainClassifier, "label", 2),
    "mllib_tree_regressor": training_mllib(mllib.DecisionTree.trainRegressor, "y"),
    "mllib_forest_classifier": training_mllib(mllib.RandomForest.trainClassifier, "label", 2, numTrees=3),
    "mllib_forest_regressor": training_mllib(mllib.RandomForest.trainRegressor, "y", numTrees=3),
    "mllib_gbt_classifier": training_mllib(mllib.GradientBoostedTrees.trainClassifier, "label", numIterations=3),
    "mllib_gbt_regressor": training_mllib(mllib.GradientBoostedTrees.trainRegressor, "y", numIterations=3),
}


def save_own(name):
    model = SPARKS_OWN[name]()
    place = (spark.sparkContext,) if isinstance(model, MLLIB_MODELS) else ()
    model.save(*place, f"spark/{name}")
    return scores(model)


def attempt(work):
    """One failure must not cost the other answers."""
    try:
        return work()
    except Exception as error:
        return {"error": str(error)[:2000]}


if __name__ == "__main__":
    os.environ["PYSPARK_PYTHON"] = sys.executable
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    settings = {
        "spark.master": "local[1]",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "OFF",
        "spark.sql.shuffle.partitions": "1",
        # The tables are too small for planning and compiling to pay.
        "spark.sql.adaptive.enabled": "false",
        "spark.sql.codegen.wholeStage": "false",
        "spark.sql.codegen.factoryMode": "NO_CODEGEN",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    }
    spark = SparkSession.builder.config(map=settings).getOrCreate()
    training, scoring = read("training"), read("scoring")
    answers = {
        "portable": {f.name: attempt(lambda: scores(load(f))) for f in Path().glob("portable/*")},
        "loadable": {f.name: attempt(lambda: {"uid": load(f).uid}) for f in Path().glob("loadable/*")},
        "spark": {name: attempt(lambda: save_own(name)) for name in SPARKS_OWN},
    }
    Path("answers.json").write_text(json.dumps(answers))
    spark.stop()
