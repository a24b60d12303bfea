"""Records LightGBM's held-out losses and scikit-learn's pruning path: record_peers.py IN OUT."""

import json
import sys
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np
import pandas as pd
from sklearn import metrics
from sklearn.tree import DecisionTreeRegressor

SETTINGS = {"learning_rate": 0.1, "num_leaves": 15, "min_data_in_leaf": 20, "lambda_l2": 1}
QUANTILE = 0.8
OBJECTIVES: dict[str, dict[str, Any]] = {
    "squared": {"objective": "l2"},
    "absolute": {"objective": "l1"},
    "quantile": {"objective": "quantile", "alpha": QUANTILE},
    # The errors' standard deviation is 1.
    "huber": {"objective": "huber", "alpha": 1.345},
    "poisson": {"objective": "poisson"},
    "logistic": {"objective": "binary"},
    "softmax": {"objective": "multiclass", "num_class": 3},
}


def held_out_loss(loss: str, frame: pd.DataFrame) -> float:
    features, labels, half = frame.drop(columns="label"), frame["label"], len(frame) // 2
    model = lightgbm.train(
        {**SETTINGS, **OBJECTIVES[loss], "verbose": -1},
        lightgbm.Dataset(features[:half], labels[:half]),
        num_boost_round=80,
    )
    pair = labels[half:], model.predict(features[half:])
    if loss == "quantile":
        return float(metrics.mean_pinball_loss(*pair, alpha=QUANTILE))
    measure = {
        "squared": metrics.mean_squared_error,
        "absolute": metrics.mean_absolute_error,
        "huber": metrics.mean_absolute_error,
        "poisson": metrics.mean_poisson_deviance,
    }.get(loss, metrics.log_loss)
    return float(measure(*pair))


def pruning_path(frame: pd.DataFrame) -> list[dict[str, float]]:
    """From one leaf up."""
    rows = frame[["a", "b"]], frame["label"]
    tree = DecisionTreeRegressor(min_samples_leaf=8, random_state=0)
    steps = []
    for alpha in np.flip(tree.cost_complexity_pruning_path(*rows).ccp_alphas):
        leaves = tree.set_params(ccp_alpha=alpha * (1 + 1e-9)).fit(*rows).get_n_leaves()
        steps.append({"numLeaves": int(leaves), "ccpAlpha": float(alpha)})
    return steps


if __name__ == "__main__":
    tables = json.loads(Path(sys.argv[1]).read_text())
    recording = {
        "losses": {
            loss: held_out_loss(loss, pd.DataFrame(rows))
            for loss, rows in tables["boosting"].items()
        },
        "pruningPath": pruning_path(pd.DataFrame(tables["pruning"])),
    }
    Path(sys.argv[2]).write_text(json.dumps(recording))
