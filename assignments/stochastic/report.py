"""The experiments of the lab report: three fits to synthetic data, a kink, and a local minimum."""

from typing import Any

import numpy as np

from optlabs.authoring import BatchFormula, Formula, Problem, Run, generator, tr, values
from optlabs.reports.figures import BLUE, GREEN, GREY, RED, whole_ticks
from optlabs.reports.sections import Section

N, FEATURES = 128, 3
LEAST_GAP = 1e-14  # smaller gaps are rounding errors
_GRADIENT = "lambda x, rows: (np.tanh(Z[rows] @ x / 2) - 1) @ Z[rows] / (2 * len(rows)) + ridge * x"


class Fit:
    """A logistic regression. `scales` are the units of the features, and leave f* as it is."""

    def __init__(self, section: Section, penalty: float, scales: Any = 1.0) -> None:
        self.section, self.seed = section, int(section.vary("data", 0, 1, 9999, 0))
        rng = np.random.default_rng(self.seed)
        points = rng.normal(size=(N, FEATURES))
        labels = np.sign(points @ [1.5, -1.5, 1.5] + rng.logistic(size=N))
        self.z = labels[:, None] * points * scales
        self.ridge = penalty * np.ones(FEATURES) * scales**2
        self.grad = BatchFormula(_GRADIENT, FEATURES, N, Z=self.z, ridge=self.ridge)
        self.bound = self.z.T @ self.z / (4 * N) + np.diag(self.ridge)  # of the Hessian
        x = np.zeros(FEATURES)
        for _ in range(400):
            x -= np.linalg.solve(self.bound, self.grad(x))
        self.least = self._values(x)

    def _values(self, points: np.ndarray) -> Any:
        return np.logaddexp(0, -points @ self.z.T).mean(axis=-1) + points**2 @ self.ridge / 2

    def run(self, method: str, step: float, epochs: int, **batch: int) -> Run:
        args = {"grad": self.grad, "x0": np.zeros(FEATURES), "n": N, "step": step, "epochs": epochs}
        return self.section.run(method, Problem({**args, **batch, "rng": generator(self.seed + 1)}))

    def gaps(self, run: Run) -> np.ndarray:
        return (self._values(np.array(run.trace)) - self.least).clip(LEAST_GAP)


def noise_floor(section: Section) -> None:
    """The noise floor of SGD"""
    fit, epochs = Fit(section, 0.1), 50
    section.text(
        tr(
            "Your sgd fits a logistic regression with λ = 0.1 to {n} synthetic points with "
            "{features} features, from x = 0 and with a constant step. The gap is f(x) − f*. The "
            "floor is the mean gap over the last 25 of {epochs} epochs.",
            n=N,
            features=FEATURES,
            epochs=epochs,
        )
    )
    axes, rows = section.figure(tr("The gap after each epoch, with batches of 8 rows.")), []
    with section.attempt():
        for step, batch in [(0.05, 8), (0.2, 8), (0.8, 8), (0.8, 2), (0.8, 32), (0.8, N)]:
            gaps = fit.gaps(fit.run("sgd", step, epochs, batch=batch))
            rows.append((step, batch, float(f"{gaps[-25:].mean():.2g}")))
            if batch == 8:
                axes.semilogy(gaps, label=f"step = {step}")
    axes.set(xlabel=tr("epoch"), ylabel="f(x) − f*")
    section.table(tr("The floor for each step and batch."), ("step", "batch", tr("floor")), rows)
    section.ask(
        tr(
            "How does the floor depend on the step, and on the batch? What is the price of a small "
            "step? Why does a batch of all {n} rows come so much lower?",
            n=N,
        )
    )


def variance_reduction(section: Section) -> None:
    """SVRG, counted in passes over the data"""
    fit, budget, step = Fit(section, 0.02, np.array([1, 1, 0.5])), 30, 0.4
    section.text(
        tr(
            "The fit has λ = 0.02, and its third feature is halved. A pass is {n} gradients of "
            "single rows, counted from your calls of grad. SGD with one row to a batch and SVRG "
            "both use the step {step}. Gradient descent is your sgd with a batch of all the rows "
            "and the step 1/M, where M bounds the curvature.",
            n=N,
            step=step,
        )
    )
    caption = tr("The gap against the cost. Gaps below 10⁻¹⁴ are drawn at 10⁻¹⁴.")
    axes, rows = section.figure(caption), []
    curvature = np.linalg.eigvalsh(fit.bound)[-1]
    runs: list[tuple[str, str, float, int, dict[str, int]]] = [
        ("SGD", "sgd", step, budget, {"batch": 1}),
        (tr("gradient descent"), "sgd", 1 / curvature, budget, {"batch": N}),
        ("SVRG", "svrg", step, budget // 3, {}),
    ]
    for colour, (label, method, length, epochs, batch) in enumerate(runs):
        with section.attempt():
            run = fit.run(method, float(length), epochs, **batch)
            gaps, passes = fit.gaps(run), sum(map(len, run.rows("grad"))) / N
            axes.semilogy(
                np.linspace(0, passes, len(gaps)), gaps, ".-", color=f"C{colour}", label=label
            )
            rows.append((label, epochs, round(passes, 1), float(f"{gaps[-1]:.2g}")))
    axes.set(xlabel=tr("passes over the data"), ylabel="f(x) − f*")
    columns = (tr("method"), tr("epochs"), tr("passes"), tr("last gap"))
    section.table(tr("The cost and the result."), columns, rows)
    section.ask(
        tr(
            "A linear rate is a falling straight line in this figure. Which methods have one? Why "
            "does SVRG not stall, although it uses the same step as SGD?"
        )
    )


def scaling(section: Section) -> None:
    """Adam on badly scaled features"""
    steps, epochs = (0.01, 0.03, 0.1, 0.3, 1.0), 30
    section.text(
        tr(
            "The same fit is made twice. The second time, the features are measured in other "
            "units: the first is divided by 5, and the third is multiplied by 5. The penalty is "
            "converted too, so f* stays the same. Each method runs for {epochs} epochs with "
            "batches of 32 rows. The best of five steps from 0.01 to 1 is shown.",
            epochs=epochs,
        )
    )
    axes, rows = section.figure(tr("The gap after each epoch, with the best step.")), []
    fits = {
        tr("equal scales"): (Fit(section, 0.02), ":"),
        tr("unequal scales"): (Fit(section, 0.02, np.array([0.2, 1, 5])), "-"),
    }
    for name, method, colour in (("SGD", "sgd", RED), ("Adam", "adam", BLUE)):
        with section.attempt():
            for label, (fit, style) in fits.items():
                gaps = {step: fit.gaps(fit.run(method, step, epochs, batch=32)) for step in steps}
                best, step = min((each[-5:].mean(), step) for step, each in gaps.items())
                axes.semilogy(gaps[step], style, color=colour, label=f"{name}, {label}")
                rows.append((name, label, step, float(f"{best:.2g}")))
    axes.set(xlabel=tr("epoch"), ylabel="f(x) − f*")
    columns = (tr("method"), tr("features"), tr("best step"), tr("gap"))
    section.table(tr("The mean gap over the last five epochs."), columns, rows)
    section.ask(
        tr(
            "Which method does better with unequal scales? Which feature limits the step of "
            "SGD, and which coordinate is then slow? How does Adam lessen this?"
        )
    )


def kink(section: Section) -> None:
    """A subgradient step can raise f"""
    weight = section.vary("weight", 3, 2, 4, 1)
    section.text(
        tr(
            "Your subgradient_method minimizes f = |x₁| + {weight:g} |x₂| from (4, 1), with 60 "
            "steps and step = 0.4. The minimizer is 0.",
            weight=weight,
        )
    )
    f = Formula(f"lambda x: abs(x[0]) + {weight} * abs(x[1])", 2)
    subgrad = Formula(f"lambda x: np.sign(x) * [1, {weight}]", 2)
    args = {"f": f, "subgrad": subgrad, "x0": np.array([4.0, 1.0]), "step": 0.4, "n_steps": 60}
    axes = section.figure(tr("f and the distance to the minimizer along the path."))
    with section.attempt():
        x, path = section.run("subgradient_method", Problem(args)).answer
        heights = values(f, path)
        rises = np.flatnonzero(np.diff(heights) > 0) + 1
        axes.plot(heights, color=BLUE, linewidth=1, label="f")
        axes.plot(rises, heights[rises], ".", color=RED, label=tr("f rose"))
        axes.plot(np.hypot(*np.transpose(path)), color=GREEN, label=tr("distance"))
        columns = (tr("steps that raised f"), tr("f at the last entry"), tr("f at your x"))
        row = (len(rises), round(heights[-1], 4), round(f(x), 4))
        section.table(tr("The result of 60 steps."), columns, [row])
    axes.set(xlabel=tr("step k"))
    section.ask(
        tr(
            "Why does f rise so often, while the distance mostly falls? What would go wrong if the "
            "method stopped at the first rise?"
        )
    )


def escape(section: Section) -> None:
    """Annealing leaves a local minimum"""
    seed, tries = int(section.vary("data", 0, 1, 9999, 0)), 20
    section.text(
        tr(
            "Your annealing minimizes f = x²/8 − cos 3x, whose global minimum is −1 at x = 0. It "
            "starts near the local minimum at x = 4.1, and makes 400 steps of length up to 0.7. "
            "Each schedule is run with {tries} seeds. A run succeeds if f at its answer is below "
            "−0.9.",
            tries=tries,
        )
    )
    f = Formula("lambda x: x[0] ** 2 / 8 - math.cos(3 * x[0])", 1)

    def run(temperature: float, cooling: float, seed: int) -> Run:
        near = Formula("lambda x: x + moves.uniform(-0.7, 0.7)", 1, moves=generator(2 * seed))
        uniform = Formula("lambda: draws.random()", "nothing", draws=generator(2 * seed + 1))
        args = {"f": f, "neighbour": near, "x0": np.array([4.1]), "temperature": temperature}
        args |= {"cooling": cooling, "n_steps": 400, "uniform": uniform}
        return section.run("annealing", Problem(args))

    schedules = [
        (tr("cold"), 0.01, 0.99),
        (tr("fast cooling"), 4.0, 0.7),
        (tr("slow cooling"), 4.0, 0.994),
    ]
    axes, rows = section.figure(tr("For each schedule, the run with the median result.")), []
    with section.attempt():
        for label, temperature, cooling in schedules:
            runs = sorted(
                (run(temperature, cooling, seed + k) for k in range(tries)),
                key=lambda each: f(each.x),
            )
            rows.append((label, temperature, cooling, sum(f(each.x) < -0.9 for each in runs)))
            axes.plot(np.ravel(runs[tries // 2].trace), linewidth=1, label=label)
        axes.axhline(0, color=GREY, linestyle=":")
    axes.set(xlabel=tr("step k"), ylabel="x")
    whole_ticks(axes.yaxis)
    columns = (tr("schedule"), "temperature", "cooling", tr("successes"))
    section.table(tr("The runs that found the global minimum."), columns, rows)
    section.ask(
        tr(
            "Why does the cold run stay where it began? The other two start equally hot, so why "
            "does one of them succeed much more often?"
        )
    )


EXPERIMENTS = [noise_floor, variance_reduction, scaling, kink, escape]
