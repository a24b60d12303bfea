"""Spark as a peer, for the single trees and the forest. Its table is cached as vectors."""

from pyspark.ml import Pipeline, classification, evaluation, feature, regression
from pyspark.sql import SparkSession


def on_spark(job):
    spark = (
        SparkSession.builder.master(f"local[{job.threads}]")
        .config("spark.driver.memory", "8g")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .getOrCreate()
    )
    train, test = (spark.read.parquet(f"{job.folder}/{job.table}.{part}") for part in ("train", "test"))
    text = [name for name, kind in train.dtypes if kind == "string"]
    names = [f"{n}_index" if n in text else n for n in train.columns if n not in ("classify", "regress")]
    stages = [feature.StringIndexer(inputCol=name, outputCol=f"{name}_index") for name in text]
    prepare = Pipeline(stages=[*stages, feature.VectorAssembler(inputCols=names, outputCol="features")]).fit(train)
    train = prepare.transform(train).select("features", job.task).repartition(job.threads).cache()
    train.count()

    # Every category needs a bin.
    options = dict(labelCol=job.task, maxDepth=job.depth, maxBins=128 if text else job.settings.bins)
    if job.task == "regress":
        estimator = regression.DecisionTreeRegressor(**options)
        evaluator = evaluation.RegressionEvaluator(labelCol=job.task, metricName="r2")
    else:
        forest = classification.RandomForestClassifier(numTrees=job.settings.numTrees, **options)
        estimator = forest if job.work == "forest" else classification.DecisionTreeClassifier(**options)
        evaluator = evaluation.MulticlassClassificationEvaluator(labelCol=job.task, metricName="accuracy")
    return lambda: estimator.fit(train), lambda model: evaluator.evaluate(model.transform(prepare.transform(test)))
