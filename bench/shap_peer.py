"""The shap package's values for some trees and rows: shap_peer.py FILE RUNS.

Prints one line of JSON. Only the explaining is timed: the explainer is built beforehand,
the rows are already an array of doubles, and the additivity check is off.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import shap

order = json.loads(Path(sys.argv[1]).read_bytes())
rows = np.array(order["rows"], dtype=np.float64)
trees = [{name: np.array(values) for name, values in tree.items()} for tree in order["trees"]]
for tree in trees:
    for name in ["thresholds", "values", "node_sample_weight"]:
        tree[name] = tree[name].astype(np.float64)
explainer = shap.TreeExplainer({"trees": trees}, feature_perturbation="tree_path_dependent")
# A dictionary has no way to mark the splits on categories.
for kinds, tree in zip(explainer.model.threshold_types, trees):
    kinds[: len(tree["is_categorical"])] = tree["is_categorical"]

seconds = []
for _ in range(int(sys.argv[2])):
    start = time.perf_counter()
    values = explainer.shap_values(rows, check_additivity=False)
    seconds.append(time.perf_counter() - start)

base_value = float(np.ravel(explainer.expected_value)[0])
print(json.dumps({"baseValue": base_value, "values": values.tolist(), "seconds": seconds}))
