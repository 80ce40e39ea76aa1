"""Slices, masks and running sums; floats for indices, and a dense vector for the row in hand."""

import numpy as np


def compress(n, rows, cols, values):
    ptr, col, val = np.zeros(n + 1), [], []
    for i in range(n):
        mask = rows == i
        columns, which = np.unique(cols[mask], return_inverse=True)
        col.append(columns.astype(float))
        val.append(np.bincount(which, values[mask]))
        ptr[i + 1] = ptr[i] + len(columns)
    return ptr, np.concatenate(col), np.concatenate(val)


def multiply(ptr, col, val, x):
    return np.diff(np.concatenate([[0.0], np.cumsum(val * x[col])])[ptr])


def sor(ptr, col, val, b, x0, omega, eps, max_iter=1000):
    """A zero on the diagonal gives nan, which never meets the stop."""
    path = [x0]
    while not np.linalg.norm(b - multiply(ptr, col, val, path[-1])) < eps:
        if len(path) > max_iter:
            raise np.linalg.LinAlgError("no convergence")
        x = path[-1].copy()
        for i, (begin, end) in enumerate(zip(ptr, ptr[1:])):
            columns, entries = col[begin:end], val[begin:end]
            x[i] += omega / entries[columns == i].sum() * (b[i] - np.sum(entries * x[columns]))
        path.append(x)
    return path[-1], np.array(path)


def to_profile(ptr, col, val):
    n = len(ptr) - 1
    rows = np.repeat(np.arange(n), np.diff(ptr))
    start, diag, lower, upper = [0], np.zeros(n), [], []
    for i in range(n):
        row, column = np.zeros(n), np.zeros(n)
        row[col[rows == i]], column[rows[col == i]] = val[rows == i], val[col == i]
        first = min([i, *np.flatnonzero((row != 0) | (column != 0))[:1]])
        diag[i] = row[i]
        lower.extend(row[first:i])
        upper.extend(column[first:i])
        start.append(len(lower))
    return np.array(start, np.uint32), diag, np.array(lower), np.array(upper)


def profile_lu(start, diag, lower, upper):
    """Ordinary elimination by columns, with a list of the rows that reach each."""
    n = len(diag)
    reaching = [[] for _ in range(n)]
    for i in range(n):
        for k in range(i - (start[i + 1] - start[i]), i):
            reaching[k].append(i)
    for k in range(n):
        with np.errstate(divide="raise"):
            reciprocal = 1 / diag[k]
        rows = np.array(reaching[k], int)
        slots = start[rows + 1] - (rows - k)
        lower[slots] *= reciprocal
        diag[rows] -= lower[slots] * upper[slots]
        for count, (i, slot) in enumerate(zip(rows, slots)):
            targets = start[i + 1] - (i - rows[:count])
            lower[targets] -= lower[slot] * upper[slots[:count]]
            upper[targets] -= lower[slots[:count]] * upper[slot]
    return [diag, lower, upper]


def profile_solve(start, diag, lower, upper, b):
    rows, columns = np.split(lower, start[1:-1]), np.split(upper, start[1:-1])
    y = b.copy()
    for i, row in enumerate(rows):
        y[i] -= np.dot(row, y[i - len(row) : i])
    for i in range(len(y))[::-1]:
        y[i - len(columns[i]) : i] -= columns[i] * (y[i] / diag[i])
    return y / diag
