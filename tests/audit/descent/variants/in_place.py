"""Overwrites its arguments, prints, repeats calls, and keeps the Hessian, not its inverse."""

import numpy as np


def line_search(phi, tol):
    """Doubles from a tiny step; both probes afresh on every cut; stops on the full width."""
    points = [0.0, tol]
    values = [phi(0.0), phi(tol)]
    while values[-1] < values[-2]:
        points.append(3 * points[-1])
        values.append(phi(points[-1]))
    a, b = points[max(len(points) - 3, 0)], points[-1]
    while b - a > tol:
        left, right = a + 0.382 * (b - a), a + 0.618 * (b - a)
        if phi(left) < phi(right):
            b = right
        else:
            a = left
    return np.float64(b)


def steepest_descent(f, grad, x0, eps, search=None, max_iter=10_000):
    x, path = x0, [x0.copy()]
    for _ in range(max_iter):
        if np.sqrt(np.sum(grad(x) ** 2)) <= eps:
            print("done:", f(x))
            return x, np.array(path)

        def phi(alpha, x=x):
            return f(x - alpha * grad(x))

        x -= (search(phi) if search else line_search(phi, 1e-10)) * grad(x)
        path.append(x.copy())
    raise OverflowError("too many steps")


def newton(grad, hess, x0, eps, step=1.0, max_iter=100):
    path = [x0.copy()]
    for _ in range(max_iter):
        g, h = grad(x0), hess(x0)
        if np.linalg.norm(g) < eps:
            return x0, np.array(path)
        h[:] = np.linalg.inv(h)
        g *= step
        x0 -= h.dot(g)
        path.append(x0.copy())
    raise np.linalg.LinAlgError("no convergence")


def bfgs_update(h, s, y):
    b = np.linalg.inv(h)
    b += np.outer(y, y) / y.dot(s) - np.outer(b @ s, b @ s) / s.dot(b @ s)
    h[:] = np.linalg.inv(b)
    return h


def bfgs(f, grad, x0, eps, search=None, restart=None, max_iter=1000):
    x, path = x0, [x0.copy()]
    for k in range(max_iter):
        if np.linalg.norm(grad(x)) < eps:
            return x, np.array(path)
        if k == 0 or (restart and k % restart == 0):
            b = np.identity(x.size)
        d = np.linalg.solve(b, -grad(x))

        def phi(alpha, x=x, d=d):
            return f(x + alpha * d)

        x += (search(phi) if search else line_search(phi, 1e-10)) * d
        path.append(x.copy())
        s, y = path[-1] - path[-2], grad(path[-1]) - grad(path[-2])
        if s.dot(y) > 1e-10:
            b += np.outer(y, y) / y.dot(s) - np.outer(b @ s, b @ s) / s.dot(b @ s)
    raise FloatingPointError("too many steps")


def is_positive_definite(matrix):
    """Each pivot of the elimination is a ratio of two successive leading minors."""
    for k in range(len(matrix)):
        if matrix[k, k] <= 0:
            return np.False_
        matrix[k + 1 :] -= np.outer(matrix[k + 1 :, k] / matrix[k, k], matrix[k])
    return np.True_


def is_local_minimum(grad, hess, x, eps):
    return is_positive_definite(hess(x)) & (np.sum(grad(x) ** 2) < eps**2)


def descent_rate(matrix):
    condition = np.linalg.cond(matrix)
    return 1 - 2 / (condition + 1)
