"""Lists and loops, as in a textbook. Arguments are overwritten, and zero sums are left out."""

import math


def compress(n, rows, cols, values):
    table = [{} for _ in range(n)]
    for i, j, value in zip(rows, cols, values):
        table[i][j] = table[i].get(j, 0.0) + value
    ptr, col, val = [0], [], []
    for row in table:
        for j in sorted(row):
            if row[j] != 0:
                col.append(j)
                val.append(row[j])
        ptr.append(len(val))
    return ptr, col, val


def multiply(ptr, col, val, x):
    y = [0.0] * len(x)
    for i in range(len(x)):
        for k in range(ptr[i], ptr[i + 1]):
            y[i] += val[k] * x[col[k]]
    return y


def sor(ptr, col, val, b, x0, omega, eps, max_iter=1000):
    x, path = x0, [list(x0)]
    for _ in range(max_iter):
        if math.dist(b, multiply(ptr, col, val, x)) <= eps:
            return x, path
        for i in range(len(x)):
            others = diagonal = 0.0
            for k in range(ptr[i], ptr[i + 1]):
                if col[k] == i:
                    diagonal = val[k]
                else:
                    others += val[k] * x[col[k]]
            if diagonal == 0:
                raise ZeroDivisionError(f"row {i}")
            x[i] = (1 - omega) * x[i] + omega * (b[i] - others) / diagonal
        path.append(list(x))
    raise ArithmeticError("no convergence")


def to_profile(ptr, col, val):
    n = len(ptr) - 1
    first = list(range(n))
    for i in range(n):
        for k in range(ptr[i], ptr[i + 1]):
            j = col[k]
            first[max(i, j)] = min(first[max(i, j)], i, j)
    start = [0]
    for i in range(n):
        start.append(start[-1] + i - first[i])
    diag, lower, upper = [0.0] * n, [0.0] * start[n], [0.0] * start[n]
    for i in range(n):
        for k in range(ptr[i], ptr[i + 1]):
            j = col[k]
            if j == i:
                diag[i] = val[k]
            elif j < i:
                lower[start[i] + j - first[i]] = val[k]
            else:
                upper[start[j] + i - first[j]] = val[k]
    return start, diag, lower, upper


def profile_lu(start, diag, lower, upper):
    for i in range(len(diag)):
        first_i = i - (start[i + 1] - start[i])
        for j in range(first_i, i):
            first_j = j - (start[j + 1] - start[j])
            here = start[i] + j - first_i
            for k in range(max(first_i, first_j), j):
                of_i, of_j = start[i] + k - first_i, start[j] + k - first_j
                lower[here] -= lower[of_i] * upper[of_j]
                upper[here] -= lower[of_j] * upper[of_i]
            lower[here] /= diag[j]
            diag[i] -= lower[here] * upper[here]
        if diag[i] == 0:
            raise ArithmeticError("zero pivot")
    return diag, lower, upper


def profile_solve(start, diag, lower, upper, b):
    for i in range(len(b)):
        for k in range(start[i], start[i + 1]):
            b[i] -= lower[k] * b[i - start[i + 1] + k]
    for i in range(len(b) - 1, -1, -1):
        b[i] /= diag[i]
        for k in range(start[i], start[i + 1]):
            b[i - start[i + 1] + k] -= upper[k] * b[i]
    return b
