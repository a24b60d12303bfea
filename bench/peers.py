"""Times one peer on one job: peers.py PEER ORDER, with ORDER as in jobs.ts.

Each peer gets its table ready as the matrix that suits it, with text already numbered.
"""

import json
import re
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
from sklearn.datasets import load_svmlight_file
from sklearn.metrics import r2_score

PEER, job = sys.argv[1], json.loads(sys.argv[2], object_hook=lambda d: SimpleNamespace(**d))
settings, classifies = job.settings, job.task == "classify"
ROUNDS = 1 if job.work in ("tree", "search") else settings.numTrees
RATE = 1 if job.work in ("tree", "search", "forest") else settings.learningRate
# As AutoGBT grows its trees.
BEST_FIRST, auto = job.work.startswith("auto"), settings.auto
BINS = auto.bins if BEST_FIRST else settings.bins
# A run this long is steady enough to make once.
LONG_SECONDS = 10


def load(dtype):
    """The training and test matrices and labels, and the positions of the text columns."""
    paths = [f"{job.folder}/{job.table}.{part}" for part in ("train", "test")]
    if job.table == "sparse":
        parts = [load_svmlight_file(path, n_features=20_000, dtype=dtype) for path in paths]
        for x, _ in parts:
            x.indices, x.indptr = x.indices.astype(np.int32), x.indptr.astype(np.int32)
        return *parts, []
    frames = [pd.read_parquet(path) for path in paths]
    names = [name for name in frames[0] if name not in ("classify", "regress")]
    text = [name for name in names if not pd.api.types.is_numeric_dtype(frames[0][name])]
    codes = {name: {value: i for i, value in enumerate(frames[0][name].unique())} for name in text}

    def part(frame):
        numbered = frame[names].assign(**{name: frame[name].map(codes[name]) for name in text})
        return np.ascontiguousarray(numbered.to_numpy(dtype)), frame[job.task].to_numpy()

    return *map(part, frames), [names.index(name) for name in text]


def lightgbm(text):
    import lightgbm as lgb

    def fit(x, y, depth=job.depth, leaf_size=1):
        params = dict(
            objective="binary" if classifies else "regression",
            max_depth=depth,
            num_leaves=2**depth,
            min_data_in_leaf=leaf_size,
            learning_rate=RATE,
            max_bin=BINS,
            bin_construct_sample_cnt=10_000,
            num_threads=job.threads,
            verbose=-1,
            # Left to itself it spends time trying both ways.
            **{"force_col_wise" if ROUNDS == 1 or job.work == "forest" else "force_row_wise": True},
        )
        if job.work == "forest":
            share = np.ceil(np.sqrt(x.shape[1])) / x.shape[1]
            params.update(boosting="rf", bagging_fraction=0.632, bagging_freq=1, feature_fraction_bynode=share)
        if BEST_FIRST:
            params.update(max_depth=-1, num_leaves=depth, min_data_in_leaf=auto.leafSize, lambda_l2=auto.l2)
        booster = lgb.train(params, lgb.Dataset(x, y, categorical_feature=text, params=params), ROUNDS)
        return lambda x: booster.predict(x, num_threads=job.threads)

    return fit


def xgboost(text):
    import xgboost as xgb

    def fit(x, y):
        params = dict(
            objective="binary:logistic" if classifies else "reg:squarederror",
            max_depth=job.depth,
            eta=RATE,
            max_bin=BINS,
            nthread=job.threads,
        )
        if job.work == "forest":
            share = np.ceil(np.sqrt(x.shape[1])) / x.shape[1]
            params.update(num_parallel_tree=ROUNDS, subsample=0.632, colsample_bynode=share)
        if BEST_FIRST:
            params.update(max_depth=0, max_leaves=job.depth, grow_policy="lossguide", reg_lambda=auto.l2)
        types = ["c" if i in text else "q" for i in range(x.shape[1])] if text else None
        table = xgb.QuantileDMatrix(
            x, y, max_bin=BINS, nthread=job.threads, feature_types=types, enable_categorical=True
        )
        return xgb.train(params, table, 1 if job.work == "forest" else ROUNDS).inplace_predict

    return fit


def scikit_learn(text):
    from sklearn import ensemble, tree
    from threadpoolctl import threadpool_limits

    threadpool_limits(job.threads)

    def fit(x, y):
        if job.work == "forest":
            model = ensemble.RandomForestClassifier(ROUNDS, max_depth=job.depth, n_jobs=job.threads)
        elif job.table == "sparse":
            # Its histogram booster takes no sparse input.
            model = tree.DecisionTreeClassifier(max_depth=job.depth)
        else:
            kind = "Classifier" if classifies else "Regressor"
            model = getattr(ensemble, f"HistGradientBoosting{kind}")(
                max_iter=ROUNDS,
                max_depth=job.depth,
                max_leaf_nodes=None,
                min_samples_leaf=1,
                learning_rate=RATE,
                # Every category needs a bin.
                max_bins=255 if text else BINS,
                categorical_features=text or None,
                early_stopping=False,
            )
        if BEST_FIRST:
            model.set_params(
                max_depth=None, max_leaf_nodes=job.depth, min_samples_leaf=auto.leafSize, l2_regularization=auto.l2
            )
        return model.fit(x, y).predict

    return fit


def search(fit, x, y):
    """The loop that one writes by hand: every setting on every fold, then the best on all rows."""
    grid = [(depth, size) for depth in settings.search.depths for size in settings.search.leafSizes]
    folds, totals = np.arange(len(y)) % settings.search.folds, np.zeros(len(grid))
    for fold in range(settings.search.folds):
        held = folds == fold
        train, test = (x[~held], y[~held]), (x[held], y[held])
        totals += [score(fit(*train, *setting)(test[0]), test[1]) for setting in grid]
    return fit(x, y, *grid[totals.argmax()])


def score(predicted, actual):
    return np.mean((predicted > 0.5) == actual) if classifies else r2_score(actual, predicted)


def in_memory():
    """The timed work, and what scores its result."""
    # These two read 32-bit floats faster; scikit-learn's booster would convert them back.
    wants_doubles = PEER == "scikit-learn" and job.work != "forest" and job.table != "sparse"
    (x, y), (test_x, test_y), text = load(np.float64 if wants_doubles else np.float32)
    fit = {"LightGBM": lightgbm, "XGBoost": xgboost, "scikit-learn": scikit_learn}[PEER](text)
    if job.work.endswith("score"):
        predict = fit(x, y)
        return lambda: predict(x), lambda _: score(predict(test_x), test_y)
    work = (lambda: search(fit, x, y)) if job.work == "search" else (lambda: fit(x, y))
    return work, lambda predict: score(predict(test_x), test_y)


def memory(field):
    status = Path("/proc/self/status")
    return int(re.search(rf"{field}:\s+(\d+)", status.read_text())[1]) / 1024


def main():
    if PEER == "Spark":
        from spark_peer import on_spark

        work, judge = on_spark(job)
    else:
        work, judge = in_memory()
    # Spark's memory is in another process.
    measures = sys.platform == "linux" and PEER != "Spark"
    if measures:
        Path("/proc/self/clear_refs").write_text("5")
        before = memory("VmRSS")
    seconds, megabytes = [], None
    while len(seconds) < job.runs and sum(seconds) < LONG_SECONDS:
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
        if measures and megabytes is None:
            megabytes = memory("VmHWM") - before
    print(json.dumps(dict(seconds=seconds, megabytes=megabytes, score=float(judge(result)))))


main()
