"""NumPy scalars and arrays, counted loops that always cut once, and a polynomial fit."""

import numpy as np


def grid_search(f, a, b, eps):
    grid = np.linspace(a, b, int(np.ceil((b - a) / eps)) + 2)
    return grid[np.argmin([f(x) for x in grid])]


def find_bracket(f, x0, delta):
    step = 2 * delta * (1 if f(x0 + delta) < f(x0) else -1)
    x = np.array([x0 - step / 2, x0, x0 + step])
    while f(x[2]) <= f(x[1]):
        step *= 2
        x = np.array([x[1], x[2], x[2] + step])
    return np.sort(x[[0, 2]])


def dichotomy(f, a, b, eps, delta):
    cuts = max(0, int(np.ceil(np.log2((b - a - delta) / (eps - delta)))))
    rows = np.tile([a, b], (cuts + 1, 1))
    for k in range(cuts):
        probes = rows[k].mean() + np.array([-delta, delta]) / 2
        side = int(f(probes[0]) < f(probes[1]))
        rows[k + 1] = rows[k]
        rows[k + 1, side] = probes[side]
    return rows[-1].mean(), rows


def golden_section(f, a, b, eps):
    r = (np.sqrt(5) - 1) / 2
    length = b - a
    rows = [np.array([a, b])]
    fp, fq = f(a + r * r * length), f(a + r * length)
    while True:
        length *= r
        if fp < fq:
            fp, fq = f(a + r * r * length), fp
        else:
            a += r * length
            fp, fq = fq, f(a + r * length)
        rows.append(np.array([a, a + length]))
        if length <= eps:
            return a + length / 2, rows


def fibonacci(f, a, b, eps):
    """Works on the whole numbers 0..F, so that nothing drifts."""
    numbers = [1, 2, 3]
    while numbers[-1] < 2 * (b - a) / eps:
        numbers.append(sum(numbers[-2:]))
    total, values = numbers[-1], {}

    def place(k):
        return b if k == total else np.float64(a + (b - a) * k / total)

    low, high, rows = 0, total, [(a, b)]
    for part in numbers[-3::-1]:
        p, q = low + part, high - part
        values.update({k: f(place(k)) for k in (p, q) if k not in values})
        low, high = (p, high) if values[p] >= values[q] else (low, q)
        rows.append((place(low), place(high)))
    return place(low + 1), np.array(rows)


def parabolic(f, a, m, b, eps):
    x = np.array([a, m, b])
    y = np.array([f(point) for point in x])
    rows, found = [x[[0, 2]]], [np.inf]
    while True:
        square, linear, _ = np.polyfit(x - x[1], y, 2)
        found.append(x[1] - linear / (2 * square))
        if abs(found[-1] - x[1]) < 1e-9 * eps:
            return x[1], rows
        at = np.searchsorted(x, found[-1])
        x, y = np.insert(x, at, found[-1]), np.insert(y, at, f(found[-1]))
        first = int(y[2] < y[1])
        x, y = x[first : first + 3], y[first : first + 3]
        rows.append(x[[0, 2]])
        if abs(found[-1] - found[-2]) <= eps:
            return found[-1], rows


def brent(f, a, b, eps):
    """Keeps (point, value) records, and steps at least eps/2."""
    k = (3 - np.sqrt(5)) / 2
    start = b - k * (b - a)
    x = w = v = (start, f(start))
    ends, rows = np.array([a, b]), [(a, b)]
    last = before = b - a
    while np.abs(ends - x[0]).max() > eps:
        far = ends[np.abs(ends - x[0]).argmax()]
        limit, before = before, last
        step = np.nan
        if len({x[0], w[0], v[0]}) == 3:
            d, rise = np.subtract([w, v], x).T
            step = (d[0] ** 2 * rise[1] - d[1] ** 2 * rise[0]) / 2
            step /= d[0] * rise[1] - d[1] * rise[0]
        if ends[0] < x[0] + step < ends[1] and abs(step) < limit / 2 and limit > eps / 2:
            if np.abs(ends - x[0] - step).min() < eps:
                step = np.sign(far - x[0]) * eps / 2
        else:
            step, before = k * (far - x[0]), abs(far - x[0])
        if abs(step) < eps / 2:
            step = np.copysign(eps / 2, step)
        last = abs(step)
        u = (x[0] + step, f(x[0] + step))
        if u[1] <= x[1]:
            ends[int(step < 0)] = x[0]
            x, w, v = u, x, w
        else:
            ends[int(step > 0)] = u[0]
            if u[1] <= w[1] or w is x:
                w, v = u, w
            elif u[1] <= v[1] or v is x or v is w:
                v = u
        rows.append(tuple(ends))
    return x[0], rows
