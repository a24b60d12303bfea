"""Runs exported models in DuckDB, Spark or onnxruntime: run_exports.py ENGINE FOLDER.

FOLDER/cases.json lists the cases, whose cells are all text or null. The results go to
FOLDER/results.json, as a list of values for each row of each case.
"""

import json
import os
import sys
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pyarrow as pa

# For each type of column, how a cell is read and what Arrow holds it as.
TYPES = {
    "double": (float, pa.float64()),
    "float": (float, pa.float32()),
    "integer": (int, pa.int32()),
    "text": (str, pa.string()),
    "boolean": (lambda cell: cell == "true", pa.bool_()),
    "date": (date.fromisoformat, pa.date32()),
    "timestamp": (datetime.fromisoformat, pa.timestamp("us", "UTC")),
    "vector": (lambda cell: [float(x) for x in cell[1:-1].split(",")], pa.list_(pa.float64())),
}


def table_of(case: dict) -> pa.Table:
    columns = {"id": pa.array(range(len(case["cells"])))}
    for column, cells in zip(case["columns"], zip(*case["cells"])):
        read, arrow_type = TYPES[column["type"]]
        values = [None if cell is None else read(cell) for cell in cells]
        columns[column["name"]] = pa.array(values, arrow_type)
    return pa.table(columns)


def query_of(case: dict) -> str:
    named = [f"{sql} AS c{i}" for i, sql in enumerate(case["expressions"])]
    return f"SELECT id, {', '.join(named)} FROM cars"


def in_order(rows: list) -> list:
    return [row[1:] for row in sorted(rows, key=lambda row: row[0])]


def in_duckdb(cases: list[dict]):
    import duckdb

    database = duckdb.connect()
    for case in cases:
        database.register("arrow", table_of(case))
        database.execute("CREATE OR REPLACE TABLE cars AS SELECT * FROM arrow")
        yield in_order(database.execute(query_of(case)).fetchall())


def in_spark(cases: list[dict]):
    from pyspark.sql import SparkSession

    os.environ["SPARK_LOCAL_IP"] = "127.0.0.1"
    settings = {
        "spark.master": "local[1]",
        # So short a run loses more to the optimizing compiler than it gains.
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "OFF",
        "spark.sql.session.timeZone": "Asia/Tokyo",
    }
    with SparkSession.builder.config(map=settings).getOrCreate() as spark:
        for case in cases:
            spark.createDataFrame(table_of(case)).createOrReplaceTempView("cars")
            yield in_order(spark.sql(query_of(case)).collect())


def onnx_input(column: pa.ChunkedArray) -> np.ndarray:
    if pa.types.is_list(column.type):
        return np.array(column.to_pylist())
    if pa.types.is_string(column.type):
        return np.array(column.fill_null("").to_pylist(), dtype=object)[:, None]
    if pa.types.is_temporal(column.type):
        column = column.cast(pa.timestamp("ms")).cast(pa.int64())
    return column.cast(pa.float64()).to_numpy()[:, None]


def in_onnxruntime(cases: list[dict]):
    import onnxruntime

    for case in cases:
        session = onnxruntime.InferenceSession(case["onnx"])
        table = table_of(case)
        feed = {port.name: onnx_input(table[port.name]) for port in session.get_inputs()}
        outputs = [port.name for port in session.get_outputs()]
        yield list(zip(*(output.tolist() for output in session.run(outputs, feed))))


if __name__ == "__main__":
    engine, folder = sys.argv[1], Path(sys.argv[2])
    run = {"duckdb": in_duckdb, "spark": in_spark, "onnxruntime": in_onnxruntime}[engine]
    results = list(run(json.loads((folder / "cases.json").read_bytes())))
    (folder / "results.json").write_text(json.dumps(results))
