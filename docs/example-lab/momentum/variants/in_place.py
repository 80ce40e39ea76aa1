"""Changes x in place, lists copies, and tunes by the condition number."""


def tuning(low, high):
    root = (high / low) ** 0.5
    return 4 / low / (root + 1) ** 2, (1 - 2 / (root + 1)) ** 2


def heavy_ball(grad, x0, eps, low, high, max_iter=200):
    step, beta = tuning(low, high)
    path = [x0.copy()]
    for _ in range(max_iter):
        if sum(grad(x0) ** 2) < eps**2:
            return x0, path
        x0 += beta * (x0 - path[-2:][0]) - step * grad(x0)
        path.append(x0.copy())
    raise ArithmeticError
