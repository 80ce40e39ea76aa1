"""Lists and loops. Leaves rounding residue below the diagonal, and takes the last of a tie."""


def forward_substitute(lower, b):
    y = []
    for row, value in zip(lower.tolist(), b.tolist()):
        y.append((value - sum(c * known for c, known in zip(row, y))) / row[len(y)])
    return y


def back_substitute(upper, y):
    x = []
    for i in range(len(y) - 1, -1, -1):
        x.insert(0, (y[i] - sum(c * known for c, known in zip(upper[i][i + 1 :], x))) / upper[i][i])
    return tuple(x)


class SingularMatrix(ZeroDivisionError):
    pass


def pivot_row(rows, k, tau):
    best = max(range(len(rows) - 1, k - 1, -1), key=lambda i: abs(rows[i][k]))
    if rows[best][k] == 0:
        raise SingularMatrix(k)
    return k if rows[k][k] and abs(rows[k][k] / rows[best][k]) >= tau else best


def lu(a, tau=1.0):
    n = len(a)
    rows, perm, multipliers = a.tolist(), list(range(n)), [[] for _ in a]
    for k in range(n):
        p = pivot_row(rows, k, tau)
        print("step", k, "pivot row", p)
        for table in (rows, perm, multipliers):
            table[k], table[p] = table[p], table[k]
        for i in range(k + 1, n):
            m = rows[i][k] / rows[k][k]
            multipliers[i].append(m)
            rows[i] = [own - m * other for own, other in zip(rows[i], rows[k])]
    return [tuple(perm), [(row + [1] + [0] * n)[:n] for row in multipliers], rows]


def solve(a, b, tau=1.0):
    n = len(b)
    rows = [[*row, value] for row, value in zip(a.tolist(), b.tolist())]
    for k in range(n):
        p = pivot_row(rows, k, tau)
        rows[k], rows[p] = rows[p], rows[k]
        for i in range(k + 1, n):
            for j in range(n, k, -1):
                rows[i][j] -= rows[i][k] * rows[k][j] / rows[k][k]
    return back_substitute(rows, [row[n] for row in rows])


def growth_factor(a, upper):
    top = max(abs(upper[i][j]) for i in range(len(a)) for j in range(i, len(a)))
    return top / max(abs(entry) for row in a for entry in row)
