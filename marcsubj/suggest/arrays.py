"""Small helpers over numpy and scipy.sparse."""

from collections.abc import Iterable, Sequence
from copy import copy
from functools import lru_cache
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sparse_dot_topn import sp_matmul_topn

Array: TypeAlias = NDArray[Any]
Sparse: TypeAlias = sparse.csr_matrix

_LOPSIDED = 5000


def from_pairs(rows: Any, columns: Any, values: Any, shape: tuple[int, int]) -> Sparse:
    """A matrix in which repeated pairs add up."""
    data = np.broadcast_to(np.asarray(values, np.float32), (len(rows),))
    return sparse.csr_matrix((data, (np.asarray(rows, np.int32), np.asarray(columns, np.int32))), shape=shape)


def from_sets(rows: Sequence[Iterable[int]], width: int) -> Sparse:
    pairs = [(at, column) for at, row in enumerate(rows) for column in set(row)]
    return from_pairs([pair[0] for pair in pairs], [pair[1] for pair in pairs], 1, (len(rows), width))


def row_numbers(matrix: Sparse) -> Array:
    """The row of each stored value."""
    return np.repeat(np.arange(matrix.shape[0]), matrix.indptr[1:] - matrix.indptr[:-1])


def values_at(matrix: Sparse, rows: Array, columns: Array) -> Array:
    """The values at indices of any shapes that broadcast."""
    rows, columns = np.broadcast_arrays(rows, columns)
    if not rows.size:
        return np.zeros(rows.shape, np.float32)
    return np.asarray(matrix[rows.ravel(), columns.ravel()]).reshape(rows.shape)


def sums(matrix: Sparse, axis: int) -> Array:
    return np.asarray(matrix.sum(axis=axis), np.float32).ravel()


def with_values(matrix: Sparse, values: Array) -> Sparse:
    # The constructor's checks would be much of the time that one book takes.
    other = copy(matrix)
    other.data, other.indices, other.indptr = values.astype(np.float32), matrix.indices.copy(), matrix.indptr.copy()
    return other


def with_columns(matrix: Sparse, columns: Array, width: int) -> Sparse:
    """Each stored value moved to the column given for it."""
    return sparse.csr_matrix((matrix.data.copy(), columns, matrix.indptr.copy()), (matrix.shape[0], width))


def scale_rows(matrix: Sparse, factors: Array) -> Sparse:
    return with_values(matrix, matrix.data * factors[row_numbers(matrix)])


def unit_rows(matrix: Sparse) -> Sparse:
    lengths = np.sqrt(np.bincount(row_numbers(matrix), matrix.data**2, matrix.shape[0]))
    return scale_rows(matrix, 1 / np.maximum(lengths, 1e-9))


def shares(matrix: Sparse, slack: float = 1e-9) -> Sparse:
    """Rows that add up to one, or to less where `slack` says that a small total is weak evidence."""
    return scale_rows(matrix, 1 / (np.bincount(row_numbers(matrix), matrix.data, matrix.shape[0]) + slack))


def without_faint(matrix: Sparse, least: float) -> Sparse:
    kept = with_values(matrix, matrix.data * (matrix.data >= least))
    kept.eliminate_zeros()
    return kept


def top_product(left: Sparse, right: Sparse, count: int) -> Sparse:
    """The `count` largest positive values in each row of a product."""
    if not left.nnz or not right.nnz:
        return sparse.csr_matrix((left.shape[0], right.shape[1]), dtype=np.float32)
    if right.nnz > _LOPSIDED * left.nnz:
        # The library copies all of the right side's indices, of which one book needs few.
        left, right = with_columns(left, np.arange(left.nnz), left.nnz), right[left.indices]
    return sp_matmul_topn(left, right, top_n=count, threshold=0.0, sort=True)


def top_of_rows(matrix: Sparse, count: int) -> Sparse:
    if np.diff(matrix.indptr).max(initial=0) <= count and (matrix.data > 0).all():
        return matrix
    return top_product(matrix, _identity(matrix.shape[1]), count)


@lru_cache(4)
def _identity(size: int) -> Sparse:
    return sparse.identity(size, np.float32, "csr")


def stacked(columns: Sequence[Array], shape: tuple[int, ...]) -> Array:
    """A table of columns that broadcast to the shape, with a row for each place in it."""
    table = np.empty((len(columns), *shape), np.float32)
    for place, column in zip(table, columns, strict=True):
        place[...] = column
    return table.reshape(len(columns), -1).T


def top_columns(dense: Array, count: int) -> Array:
    """For each row, the columns of its largest values, in no order."""
    count = min(count, dense.shape[1])
    return np.argpartition(-dense, count - 1, axis=1)[:, :count] if count else np.zeros((len(dense), 0), int)


def group_max(groups: Array, values: Array, size: int) -> Array:
    """The largest value in each group, and at least zero."""
    best = np.zeros(size, np.float32)
    np.maximum.at(best, groups, np.asarray(values, np.float32))
    return best


def spans(groups: Array, size: int) -> list[tuple[int, int]]:
    """Where each group starts and ends in an array sorted by group."""
    edges = np.searchsorted(groups, np.arange(size + 1)).tolist()
    return list(pairwise(edges))
