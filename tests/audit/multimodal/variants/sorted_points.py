"""Keeps the points in order and recomputes the saw. Stops on the best value, before calling f."""

import math


def broken_lines(f, a, b, lipschitz, eps):
    points = [(a, f(a)), (b, f(b))]
    vertices = []
    while True:
        lowest = None
        for (x1, y1), (x2, y2) in zip(points, points[1:]):
            x = (y1 - y2 + lipschitz * (x1 + x2)) / (2 * lipschitz)
            p = y1 - lipschitz * (x - x1)
            if lowest is None or p <= lowest[1]:  # the rightmost on a tie
                lowest = [x, p]
        vertices.append(lowest)
        best = min(points, key=lambda point: point[1])
        if best[1] - lowest[1] <= eps:
            print("minimum", f(best[0]))
            return [best[0], vertices]
        points = sorted([*points, (lowest[0], f(lowest[0]))])


def find_extrema(df, a, b, step, eps):
    """Accumulates the nodes, tests products, and looks to both sides of a zero or nan."""
    nodes = [a]
    while nodes[-1] + step < b:
        nodes.append(nodes[-1] + step)
    nodes.append(b)
    found = []
    for left, right in zip(nodes, nodes[1:]):
        at_left, at_right = df(left), df(right)
        if at_left * at_right < 0:
            while right - left > eps:
                middle = (left + right) / 2
                value = df(middle)
                if value == 0 or math.isnan(value):
                    left = right = middle
                elif value * at_left > 0:
                    left = middle
                else:
                    right = middle
            found.append([left, "max" if at_left > 0 else "min"])
        elif (at_right == 0 or math.isnan(at_right)) and right + step < b:
            beyond = df(right + step)
            if at_left * beyond < 0:
                found.append([right, "max" if at_left > 0 else "min"])
    return found
