"""Compiled least-squares regression trees, grown best leaf first on features that are sorted once.

A tree of L leaves is L rows of (leaf that was split, feature, threshold, value). Row k > 0 says that the
cases above the threshold left that leaf for leaf k.
"""

import numpy as np

from curvecast._numeric import Floats, Ints, kernel


@kernel
def grow_trees(order: Ints, ordered: Floats, targets: Floats, leaves: int, least: int) -> tuple[Floats, Floats]:
    """A tree for each row of targets, and its fitted values.

    `order` sorts each feature, and `ordered` holds the sorted values: both (features, cases).
    """
    count, n = targets.shape
    trees = np.zeros((count, leaves, 4))
    fitted = np.empty((count, n))
    leaf = np.empty(n, np.int64)
    centred = np.empty(n)
    rows = np.empty(n + 1, np.int64)
    values = np.empty(n + 1)
    weights = np.zeros(n + 1)
    for target in range(count):
        y = targets[target]
        tree = trees[target]
        leaf[:] = 0
        tree[:, 0] = -1
        gains = np.zeros(leaves)
        features = np.zeros(leaves, np.int64)
        cuts = np.zeros(leaves)
        parent = 0
        for grown in range(1, leaves + 1):
            for node in range(grown):
                if node != parent and node != grown - 1:
                    continue
                size = 0
                total = 0.0
                for t in range(n):
                    size += leaf[t] == node
                    total += y[t] * (leaf[t] == node)
                tree[node, 3] = total / size
                gains[node] = 0.0
                if grown == leaves or size < 2 * least:
                    continue
                for t in range(n):
                    centred[t] = y[t] - total / size
                for below in range(1, size):
                    weights[below] = size / (below * (size - below))
                best = 1e-12
                for feature in range(len(order)):
                    kept = 0
                    for k in range(n):  # without a branch, which could not be predicted
                        rows[kept] = order[feature, k]
                        values[kept] = ordered[feature, k]
                        kept += leaf[np.uint64(order[feature, k])] == node
                    running = 0.0
                    for below in range(1, size - least + 1):
                        running += centred[np.uint64(rows[below - 1])]
                        gain = running * running * weights[below]
                        if gain > best and below >= least and values[below] > values[below - 1]:
                            # The margins keep rounding from deciding between equal splits, or on a tick between two.
                            best = gain * (1 + 1e-9)
                            gains[node] = gain
                            features[node] = feature
                            cuts[node] = values[below - 1] + 0.5001 * (values[below] - values[below - 1])
            parent = int(np.argmax(gains))
            if grown == leaves or gains[parent] == 0:
                break
            feature = features[parent]
            tree[grown, 0] = parent
            tree[grown, 1] = feature
            tree[grown, 2] = cuts[parent]
            for k in range(n):
                if ordered[feature, k] > cuts[parent] and leaf[order[feature, k]] == parent:
                    leaf[order[feature, k]] = grown
        for t in range(n):
            fitted[target, t] = tree[leaf[t], 3]
    return trees, fitted


@kernel
def tree_values(tree: Floats, features: Floats) -> Floats:
    """(cases,): the value of the leaf in which each row of (cases, features) falls."""
    values = np.empty(len(features))
    for case in range(len(features)):
        leaf = 0
        for k in range(1, len(tree)):
            leaf = k if (tree[k, 0] == leaf) & (features[case, int(tree[k, 1])] > tree[k, 2]) else leaf
        values[case] = tree[leaf, 3]
    return values


def split_features(tree: Floats) -> list[int]:
    """The feature of each split. A row whose parent is -1 is the root, or a leaf that was never grown."""
    parents, features, _, _ = tree.T
    return [int(feature) for feature in features[parents >= 0]]
