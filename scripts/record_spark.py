"""Carries out the parity cases on real Spark, with every table in one partition.

It reads questions.json and writes answers.json. Run it through record_spark.ts;
tests/parity/case.ts says what the fields of a case mean.
"""

import contextlib
import datetime
import functools
import io
import json
import math
import os
import sys
import tempfile
import traceback
from pathlib import Path

import pyarrow.parquet
from py4j.protocol import Py4JJavaError
from pyspark import ml
from pyspark.errors import PySparkException
from pyspark.ml import classification, evaluation, feature, regression, tuning
from pyspark.ml.linalg import DenseVector, SparseVector, VectorUDT
from pyspark.mllib import evaluation as mllib_evaluation
from pyspark.mllib import tree as mllib_tree
from pyspark.mllib.linalg import Vectors as MllibVectors
from pyspark.mllib.regression import LabeledPoint
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import DataType, StructField, StructType

# How many rows of a stage's output are kept.
ROWS_KEPT = 60
MODULES = [ml, feature, classification, regression, evaluation, tuning]
TUNERS = ["CrossValidator", "TrainValidationSplit"]
# What is kept of a model, of those that it has. Dendro's go by the same names.
MEMBERS = """
    numFeatures numClasses depth numNodes totalNumNodes treeWeights labelsArray
    categoryMaps categorySizes avgMetrics stdMetrics validationMetrics
    mean std originalMin originalMax
""".split()


# JSON


def read_double(item: dict):
    return float(item["double"]) if item.keys() == {"double"} else item


def plain(value):
    """A value as JSON can hold it, with vectors in Dendro's two shapes."""
    match value:
        case SparseVector():
            indices, values = value.indices.tolist(), value.values.tolist()
            return plain({"size": value.size, "indices": indices, "values": values})
        case DenseVector():
            return plain(value.values.tolist())
        case dict():
            return {key_text(key): plain(item) for key, item in value.items()}
        case list() | tuple():
            return [plain(item) for item in value]
        case float() if not math.isfinite(value):
            return {"double": json.dumps(value)}
    return value


def key_text(key) -> str:
    return str(key).removesuffix(".0") if isinstance(key, float) else str(key)


# Tables


def cell(type_name: str, value):
    if value is None:
        return None
    match type_name:
        case "double" | "float":
            return float(value)
        case "date":
            return cell("timestamp", value).date()
        case "timestamp":
            return datetime.datetime.fromtimestamp(value / 1000, datetime.UTC)
        case "vector" if isinstance(value, dict):
            return SparseVector(value["size"], value["indices"], value["values"])
        case "vector":
            return DenseVector(value)
    return value


def from_columns(columns: dict) -> DataFrame:
    fields, cells = [], []
    for name, column in columns.items():
        type_name = column["type"]
        kind = VectorUDT() if type_name == "vector" else DataType.fromDDL(type_name)
        fields.append(StructField(name, kind))
        cells.append([cell(type_name, value) for value in column["values"]])
    rows = spark.sparkContext.parallelize(list(zip(*cells)), 1)
    return spark.createDataFrame(rows, StructType(fields))


def from_file(name: str) -> DataFrame:
    path = Path(questions["dataFolder"], name)
    if path.suffix == ".csv":
        return spark.read.csv(str(path), header=True, inferSchema=True)
    kind = "parquet" if path.suffix == ".parquet" else "libsvm"
    return spark.read.format(kind).load(str(path))


@functools.cache
def load(name: str) -> DataFrame:
    table = questions["tables"][name]
    data = from_file(table["file"]) if "file" in table else from_columns(table["columns"])
    assert data.rdd.getNumPartitions() == 1
    return data.localCheckpoint()


def train_and_test(data: DataFrame, split: dict | None) -> list[DataFrame]:
    if not split:
        return [data, data]
    return data.randomSplit([float(weight) for weight in split["weights"]], split["seed"])


def shown(data: DataFrame, num_rows: int, **options) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as text:
        data.show(num_rows, **options)
    return text.getvalue().rstrip()


# Stages


def build(spec, data: DataFrame, grid: tuning.ParamGridBuilder | None = None):
    """The stage that a spec describes. Any other parameter value is left as it is."""
    if isinstance(spec, list):
        return [build(item, data, grid) for item in spec]
    if not isinstance(spec, dict):
        return spec
    name = spec["className"]
    if name in TUNERS:
        grid = tuning.ParamGridBuilder()
    params = {key: build(value, data, grid) for key, value in spec["params"].items()}
    if name in TUNERS:
        params["estimatorParamMaps"] = grid.build()
    module = next(module for module in MODULES if hasattr(module, name))
    stage = getattr(module, name)()
    # The constructors lack some parameters, such as thresholds.
    for key, value in params.items():
        stage.set(stage.getParam(key), value)
    for key, values in spec.get("grid", {}).items():
        grid.addGrid(stage.getParam(key), values)
    return stage.fit(data) if spec.get("isPrefitted") else stage


def evaluate(spec: dict, data: DataFrame) -> float:
    return build(spec, data).evaluate(data)


def describe(model) -> dict:
    """What a fitted stage has learned."""
    found = {name: getattr(model, name) for name in MEMBERS if hasattr(model, name)}
    # Spark stores a scaler's statistics as sparse vectors where that is shorter.
    found |= {name: item.toArray().tolist() for name, item in found.items() if isinstance(item, SparseVector)}
    if hasattr(model, "stages"):
        found["stages"] = [describe(stage) for stage in model.stages]
    if hasattr(model, "bestModel"):
        found["bestModel"] = describe(model.bestModel)
    if getattr(model, "subModels", None):
        found["subModels"] = [describe(one) for fold in model.subModels for one in fold]
    if hasattr(model, "toDebugString"):
        found["roots"] = roots_of(model)
        found["debugString"] = model.toDebugString.replace(model.uid, "UID")
        found["featureImportances"] = model.featureImportances.toArray().tolist()
    return found


def roots_of(model) -> list[dict]:
    """Each tree's nodes. PySpark shows their statistics only in a saved model."""
    with tempfile.TemporaryDirectory() as folder:
        model.save(f"{folder}/model")
        rows = pyarrow.parquet.read_table(f"{folder}/model/data").to_pylist()
    trees = {}
    for row in rows:
        node = row.get("nodeData", row)
        trees.setdefault(row.get("treeID", 0), {})[node["id"]] = node
    return [subtree(trees[index], 0) for index in sorted(trees)]


def subtree(nodes: dict, node_id: int) -> dict:
    saved = nodes[node_id]
    node = {
        "prediction": saved["prediction"],
        "impurity": saved["impurity"],
        "stats": saved["impurityStats"],
        "count": saved["rawCount"],
    }
    if saved["leftChild"] < 0:
        return node
    feature_index, values, arity = saved["split"].values()
    if arity < 0:
        question = {"threshold": values[0]}
    else:
        question = {"leftCategories": sorted(values), "numCategories": arity}
    return node | {
        "split": {"feature": feature_index} | question,
        "gain": saved["gain"],
        "leftChild": subtree(nodes, saved["leftChild"]),
        "rightChild": subtree(nodes, saved["rightChild"]),
    }


def arity_of(attribute: dict, type_name: str | None) -> int | None:
    if type_name == "binary":
        return 2
    return len(attribute["vals"]) if "vals" in attribute else attribute.get("num_vals")


def attributes_of(field: StructField) -> dict:
    """A column's categories, or the names and category counts of a vector's slots."""
    attribute = field.metadata.get("ml_attr", {})
    slots = {
        slot["idx"]: {"name": slot.get("name"), "numCategories": arity_of(slot, type_name)}
        for type_name, group in attribute.get("attrs", {}).items()
        for slot in group
    }
    return {
        "numCategories": arity_of(attribute, attribute.get("type")),
        "categories": attribute.get("vals"),
        "slots": slots,
    }


def describe_output(output: DataFrame, data: DataFrame) -> dict:
    """The columns that a stage added to `data`."""
    added = [field for field in output.schema if field.name not in data.columns]
    rows = output.take(ROWS_KEPT)
    return {
        "columns": output.columns,
        "count": output.count(),
        "values": {field.name: [row[field.name] for row in rows] for field in added},
        "attributes": {field.name: attributes_of(field) for field in added},
    }


# One function for each kind of case


def answer_stage(case: dict, data: DataFrame) -> dict:
    train, test = train_and_test(data, case.get("split"))
    if "transforms" in case:
        test = load(case["transforms"])
    stage = build(case["stage"], data)
    model = stage.fit(train) if isinstance(stage, ml.Estimator) else stage
    output = model.transform(test)
    found = {
        "model": describe(model),
        "output": describe_output(output, test),
        "metrics": [evaluate(spec, output) for spec in case.get("evaluators", [])],
    }
    if "shows" in case:
        found["shown"] = shown(output.select(case["shows"]), 5)
    if loss := case.get("eachIteration"):
        arguments = [] if loss is True else [loss]
        found["losses"] = list(model.evaluateEachIteration(test, *arguments))
    return found


def answer_mllib(case: dict, data: DataFrame) -> dict:
    train, test = train_and_test(data, case.get("split"))
    points = [
        LabeledPoint(label, MllibVectors.fromML(features))
        for label, features in train.select(case["labelCol"], "features").collect()
    ]
    options = case["options"].copy()
    arities = options["categoricalFeaturesInfo"]
    options["categoricalFeaturesInfo"] = {int(i): arity for i, arity in arities.items()}
    trainer = getattr(getattr(mllib_tree, case["trainer"]), case["method"])
    model = trainer(spark.sparkContext.parallelize(points, 1), **options)
    vectors = [MllibVectors.fromML(row.features) for row in test.take(ROWS_KEPT)]
    return {
        "debugString": model.toDebugString(),
        "predictions": [model.predict(vector) for vector in vectors],
    }


def answer_split(case: dict, data: DataFrame) -> list:
    parts = train_and_test(data, case["split"])
    return [[row[case["column"]] for row in part.collect()] for part in parts]


def answer_show(case: dict, data: DataFrame) -> str:
    return shown(data, case["numRows"], **case.get("options", {}))


def answer_metrics(case: dict, data: DataFrame) -> list[float]:
    return [evaluate(spec, data) for spec in case["evaluators"]]


def answer_summary(case: dict, data: DataFrame) -> list:
    def cells(row):
        return tuple(item.toArray().tolist() if isinstance(item, DenseVector) else item for item in row)

    rows = [cells(row) for row in data.select(case["columns"]).collect()]
    metrics = getattr(mllib_evaluation, case["className"])(spark.sparkContext.parallelize(rows, 1))
    members = [(getattr(metrics, name), list(map(float, arguments))) for name, *arguments in case["members"]]
    values = [member(*arguments) if callable(member) else member for member, arguments in members]
    return [value if isinstance(value, float) else value.toArray().tolist() for value in values]


def answer_quality(case: dict, data: DataFrame) -> list[float]:
    scores = []
    for trial in case["trials"]:
        train, test = train_and_test(data, trial["split"])
        model = build(trial["stage"], data).fit(train)
        scores.append(evaluate(case["evaluator"], model.transform(test)))
    return scores


ANSWERERS = {
    "stage": answer_stage,
    "mllib": answer_mllib,
    "split": answer_split,
    "show": answer_show,
    "metrics": answer_metrics,
    "summary": answer_summary,
    "quality": answer_quality,
}


def answer(case: dict):
    data = load(case["table"])
    if case.get("dropNulls"):
        data = data.dropna()
    if not case.get("isRefused"):
        return ANSWERERS[case["kind"]](case, data)
    try:
        ANSWERERS[case["kind"]](case, data)
    except (PySparkException, Py4JJavaError) as error:
        return {"refusal": type(error).__name__}
    raise AssertionError("the case says that Spark refuses this, but it did not")


def start_spark() -> SparkSession:
    os.environ["PYSPARK_PYTHON"] = sys.executable
    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    settings = {
        "spark.master": "local[1]",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "OFF",
        "spark.sql.shuffle.partitions": "1",
        "spark.sql.session.timeZone": "UTC",
    }
    return SparkSession.builder.config(map=settings).getOrCreate()


if __name__ == "__main__":
    questions = json.loads(Path("questions.json").read_bytes(), object_hook=read_double)
    spark = start_spark()
    answers = {}
    for number, (fingerprint, case) in enumerate(questions["cases"].items(), 1):
        print(f"{number}/{len(questions['cases'])} {case['name']}", flush=True)
        # A run takes minutes, so one bad case must not cost the other answers.
        try:
            answers[fingerprint] = plain(answer(case))
        except Exception:
            traceback.print_exc()
    Path("answers.json").write_text(json.dumps(answers, allow_nan=False))
    spark.stop()
