"""The compiled loops of least-squares regression trees, which are grown side by side, one for each target.

A tree of L leaves is L rows of (leaf that was split, feature, threshold, value). Row k > 0 says that the
cases above the threshold left that leaf for leaf k.

`targets` is (cases, trees), and `leaf` says in the same shape where each case lies. Leaves are numbered through all the
trees: leaf k of tree j is j L + k. `order` sorts each feature, and `rises` is 1 where the next sorted value is higher,
so that a split may fall there. Both are (features, cases), padded to a multiple of four cases.
"""

import numpy as np
from numpy.typing import NDArray

from curvecast._numeric import Flags, Floats, kernel

Indices = NDArray[np.uint32]  # unsigned, since a kernel would test every signed index for a minus
Singles = NDArray[np.float32]

_LEAST_GAIN = 1e-12
_NAN_UNLESS = np.array([np.nan, 0.0])  # looked up, since a branch could not be predicted


@kernel
def centre_leaves(
    targets: Floats, leaf: Indices, searched: Indices, owners: Indices, means: Floats, centred: Singles
) -> None:
    """Fill (cases, searched leaves) `centred` with the target less its mean in the leaf, and NaN outside the leaf.

    `owners` and `means` are the searched leaves' trees and means.
    """
    for t in range(len(targets)):
        for j in range(len(searched)):
            is_inside = leaf[t, owners[j]] == searched[j]
            centred[t, j] = targets[t, owners[j]] - means[j] + _NAN_UNLESS[np.uint8(is_inside)]


@kernel
def rough_gains(order: Indices, rises: Singles, centred: Singles, sizes: Singles, least: float, work: Singles) -> None:
    """Each feature's best gain in each searched leaf, over the leaf's size, in single precision.

    `work` is (features, 3, searched leaves), and starts at 0. Its three rows are the gain, and the running sum and
    count of the cases so far. The leaves are the inner loop, so that the processor takes many at once, and four cases
    go through it together to share its overhead.
    """
    fewest = np.float32(least)
    for feature in range(len(order)):
        gains = work[feature, 0]
        sums = work[feature, 1]
        counts = work[feature, 2]
        for k in range(0, order.shape[1] - 3, 4):
            cases = (order[feature, k], order[feature, k + 1], order[feature, k + 2], order[feature, k + 3])
            may_split = (rises[feature, k], rises[feature, k + 1], rises[feature, k + 2], rises[feature, k + 3])
            for j in range(len(sizes)):
                best = gains[j]
                running = sums[j]
                below = counts[j]
                size = sizes[j]
                for i in range(4):
                    value = centred[cases[i], j]
                    if not np.isnan(value):
                        running += value
                        below += np.float32(1)
                    above = size - below
                    gain = may_split[i] * running * running / (below * above)
                    best = max(best, gain if min(below, above) >= fewest else np.float32(0))
                gains[j] = best
                sums[j] = running
                counts[j] = below


@kernel
def best_splits(
    order: Indices,
    rises: Singles,
    features: Floats,
    targets: Floats,
    leaf: Indices,
    searched: Indices,
    leaves: int,
    means: Floats,
    sizes: Floats,
    is_promising: Flags,
    least: float,
    splits: Floats,
) -> None:
    """Fill the searched leaves' rows of `splits` with the best gain, feature and threshold, in double precision.

    Only those features are tried that `is_promising`, (features, searched leaves), marks.
    """
    for j in range(len(searched)):
        node = searched[j]
        tree = np.uint32(node // leaves)
        mean = means[node]
        size = sizes[node]
        best = _LEAST_GAIN
        splits[node, 0] = 0.0
        for feature in range(len(order)):
            if not is_promising[feature, j]:
                continue
            running = below = 0.0
            last = -1  # the last sorted case below the best split
            for k in range(len(targets)):
                case = order[feature, k]
                is_inside = leaf[case, tree] == node
                running += is_inside * (targets[case, tree] - mean)
                below += is_inside
                gain = rises[feature, k] * running * running * size / (below * (size - below))
                if gain > best and below >= least and size - below >= least:
                    # The margins keep rounding from deciding between equal splits, or on a tick between two.
                    best = gain * (1 + 1e-9)
                    splits[node, 0] = gain
                    last = k
            if last >= 0:
                following = last + 1
                while leaf[order[feature, following], tree] != node:
                    following += 1
                low = features[order[feature, last], feature]
                high = features[order[feature, following], feature]
                splits[node, 1] = feature
                splits[node, 2] = low + 0.5001 * (high - low)


@kernel
def split_leaves(
    features: Floats, targets: Floats, trees: Floats, grown: int, leaf: Indices, means: Floats, sizes: Floats
) -> None:
    """Move cases as row `grown` of each of the (trees, leaves, 4) says, and renew both leaves' means and sizes."""
    leaves = trees.shape[1]
    for tree in range(len(trees)):
        if trees[tree, grown, 0] < 0:
            continue
        old = tree * leaves + int(trees[tree, grown, 0])
        new = tree * leaves + grown
        feature = np.uint32(trees[tree, grown, 1])
        threshold = trees[tree, grown, 2]
        moved = 0
        old_sum = new_sum = 0.0
        for t in range(len(targets)):  # without a branch, which could not be predicted
            moves = (leaf[t, tree] == old) & (features[t, feature] > threshold)
            leaf[t, tree] += moves * (new - old)
            moved += moves
            new_sum += moves * targets[t, tree]
            old_sum += (leaf[t, tree] == old) * targets[t, tree]
        sizes[new] = moved
        sizes[old] -= moved
        means[new] = new_sum / moved
        means[old] = old_sum / sizes[old]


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
