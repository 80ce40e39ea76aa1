"""As wasteful as a sparse solution gets: dictionaries of places, a sort of its own, and prints."""

import math


def merge_sort(items):
    if len(items) < 2:
        return items
    middle = len(items) // 2
    left = merge_sort(items[:middle])
    right = merge_sort(items[middle:])
    merged = []
    i = j = 0
    while i < len(left) and j < len(right):
        if left[i]["place"] <= right[j]["place"]:
            merged.append(left[i])
            i += 1
        else:
            merged.append(right[j])
            j += 1
    return merged + left[i:] + right[j:]


def compress(n, rows, cols, values):
    items = [{"place": (i, j), "value": value} for i, j, value in zip(rows, cols, values)]
    sums = {}
    for item in merge_sort(items):
        sums.setdefault(item["place"], []).append(item["value"])
    ptr = [0] * (n + 1)
    for i, _ in sums:
        ptr[i + 1] += 1
    for i in range(n):
        ptr[i + 1] += ptr[i]
    return tuple(ptr), [j for _, j in sums], [math.fsum(parts) for parts in sums.values()]


def places_of(ptr, col, val):
    places = {}
    for i in range(len(ptr) - 1):
        for k in range(ptr[i], ptr[i + 1]):
            places[i, col[k]] = val[k]
    return places


def multiply(ptr, col, val, x):
    terms = [[] for _ in x]
    for (i, j), value in places_of(ptr, col, val).items():
        terms[i].append(value * x[j])
    print("x is", x)
    return tuple(math.fsum(row) for row in terms)


def sor(ptr, col, val, b, x0, omega, eps, max_iter=1000):
    places = places_of(ptr, col, val)
    if any((i, i) not in places for i in range(len(b))):
        raise ArithmeticError("a zero on the diagonal")

    def residual(x, i):
        total = b[i]
        for j in col[ptr[i] : ptr[i + 1]]:
            total -= places[i, j] * x[j]
        return total

    def size(x):
        return math.sqrt(sum(residual(x, i) ** 2 for i in range(len(x))))

    def continued(path):
        x = list(path[-1])
        if size(x) < eps:
            return x, path
        if len(path) > max_iter:
            raise ArithmeticError(f"the residual is still {size(x)}")
        for i in range(len(x)):
            x[i] += omega * residual(x, i) / places[i, i]
        print(len(path), size(x))
        return continued([*path, x])

    return continued([x0])


def to_profile(ptr, col, val):
    n, places = len(ptr) - 1, places_of(ptr, col, val)
    mirrored = places | {(j, i): value for (i, j), value in places.items()}
    neighbours = {i: {i} for i in range(n)}
    for i, j in sorted(mirrored):
        neighbours[i].add(j)
    start, inside = [0], []
    for i in range(n):
        inside += [(i, j) for j in range(min(neighbours[i]), i)]
        start.append(len(inside))
    diag = [places.get((i, i), 0) for i in range(n)]
    lower = [places.get((i, j), 0) for i, j in inside]
    return start, diag, lower, [places.get((j, i), 0) for i, j in inside]


def unpacked(start, diag, lower, upper):
    def first(i):
        return i - (start[i + 1] - start[i])

    inside = [(i, j) for i in range(len(diag)) for j in range(first(i), i)]
    a = {(i, i): value for i, value in enumerate(diag)}
    for (i, j), below, above in zip(inside, lower, upper):
        a[i, j], a[j, i] = below, above
    return a, inside, first


def profile_lu(start, diag, lower, upper):
    a, inside, first = unpacked(start, diag, lower, upper)

    def reduced(i, j):
        total = a[i, j]
        for k in range(max(first(i), first(j)), min(i, j)):
            total -= a[i, k] * a[k, j]
        return total

    for i in range(len(diag)):
        for j in range(first(i), i):
            a[i, j] = reduced(i, j) / a[j, j]
        for j in range(first(i), i + 1):
            a[j, i] = reduced(j, i)
        print("pivot", i, a[i, i])
        if not a[i, i]:
            raise FloatingPointError
    diag = [a[i, i] for i in range(len(diag))]
    return diag, [a[i, j] for i, j in inside], [a[j, i] for i, j in inside]


def profile_solve(start, diag, lower, upper, b):
    """Backwards by rows, after regrouping U once."""
    a, inside, first = unpacked(start, diag, lower, upper)
    later = [[] for _ in b]
    for i, j in inside:
        later[j].append(i)
    y, x = {}, {}
    for i in range(len(b)):
        y[i] = b[i] - sum(a[i, j] * y[j] for j in range(first(i), i))
    for i in reversed(range(len(b))):
        x[i] = (y[i] - sum(a[i, j] * x[j] for j in later[i])) / a[i, i]
    return [x[i] for i in range(len(b))]
