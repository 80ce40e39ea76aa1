"""Counted loops that overwrite their arguments, and lists for vectors."""


def armijo(phi, slope, c=0.1):
    if slope >= 0:
        raise ArithmeticError("uphill")
    start = phi(0)
    for k in range(100):
        if phi(2**-k) - start < c * slope / 2**k:
            return 2**-k
    raise ArithmeticError("no step found")


def conjugate_gradient(multiply, b, x0, eps, max_iter=100):
    b -= multiply(x0)
    d, path = b.copy(), [list(x0)]
    for _ in range(max_iter):
        old = b @ b
        if old < eps**2:
            return list(x0), path
        q = multiply(d)
        x0 += old / (d @ q) * d
        b -= old / (d @ q) * q
        d = b + b @ b / old * d
        path.append(list(x0))
    raise ArithmeticError("too many steps")
