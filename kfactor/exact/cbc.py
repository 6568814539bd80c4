"""The baseline: one PuLP variable per pair, solved by CBC, and cut again until it is feasible."""

import math
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pulp

from kfactor.arrays import Edges, Floats, Ints
from kfactor.errors import NotApplicableError, TimeLimitError, VerificationError
from kfactor.exact.cuts import Cut, incidence, pack, rows_of, thinned, tree_cut
from kfactor.exact.incumbent import Incumbent
from kfactor.exact.model import columns, degree_rows
from kfactor.exact.scale import Scale, smallest_positive, trusted
from kfactor.exact.start import degree_bound
from kfactor.exact.weak_cuts import weak_cuts
from kfactor.feasibility import infeasible
from kfactor.graph.neighbours import Neighbours
from kfactor.outcome import Outcome
from kfactor.settings import Deadline

_OPTIONS = ("-ratio", "0", "-allow", "0", "-increment", "1e-7", "-timeMode", "elapsed")
_SHARE = 0.9  # of the remaining time, so that CBC can write down what it has before it is killed


def solve(best: Incumbent, deadline: Deadline) -> Outcome:
    """An optimal graph. At the time limit: CBC's last graph if that is feasible, else an error.

    CBC's cuts and bounds are held against the graph in ``best``, which it never gets to see.
    """
    problem, unit = best.problem, best.problem.instance.unit
    best.raise_bound(degree_bound(problem, Neighbours(problem.space)))
    pairs = np.column_stack(np.triu_indices(problem.n, 1))
    pairs = pairs[problem.copy_bounds(pairs)[1] > 0]
    kept, _, weights = columns(problem, pairs)
    if not len(pairs):  # no degree asks for a link, and CBC takes no empty model
        return Outcome(pairs, 0.0)
    rounds = 0
    try:
        model = _Model(best, pairs, deadline)
        while True:
            scale = Scale(best.bound or smallest_positive(weights))
            x, proved = model.solve(scale.costs(weights))
            rounds += 1
            edges, cuts = np.repeat(pairs, x, axis=0), weak_cuts(problem, pairs, x.astype(float))
            if proved:
                paid = np.repeat(np.minimum(weights, scale.cap), x - kept.astype(np.int64))
                best.raise_bound(trusted(math.fsum(paid.tolist()), unit))
            if not cuts and (not proved or weights[x > kept].max(initial=0) <= scale.cap):
                return Outcome(edges, lower_bound=best.bound, events={"rounds": rounds})
            if not proved:
                raise TimeLimitError("CBC stopped on a graph that is not k-connected")
            best.check_cuts(cuts)
            model.add_cuts(cuts)
    except TimeLimitError:
        message = f"the time limit passed before CBC had a feasible graph ({problem})"
        raise TimeLimitError(message, best.bound) from None


def executable() -> str:
    """The CBC program: PuLP 3 has it inside, and PuLP 4 finds it in another package."""
    bundled = getattr(getattr(pulp, "PULP_CBC_CMD", None), "pulp_cbc_path", None)
    for path in (bundled, pulp.COIN_CMD().path):
        if path and (found := pulp.COIN_CMD.executable(path)):
            return str(Path(found).absolute())
    raise NotApplicableError(
        "method 'cbc' finds no CBC program: pip install 'pulp[cbc]', or use method 'exact'"
    )


class _Model:
    """The integer program so far. Whatever takes long here gives up at the deadline."""

    def __init__(self, best: Incumbent, pairs: Edges, deadline: Deadline) -> None:
        started, problem = time.process_time(), best.problem
        self.problem, self.pairs, self.deadline = problem, pairs, deadline
        self.known_feasible = best.edges is not None
        self.incidence = incidence(problem.n, pairs)
        self.lp = pulp.LpProblem("kfactor", pulp.LpMinimize)
        self.variables = []
        for index, limits in enumerate(np.column_stack(columns(problem, pairs)[:2]).tolist()):
            deadline.check("building the model")
            self.variables.append(self.lp.add_variable(f"x{index}", *limits, "Integer"))
        starts, _, pair = self.incidence
        for v, (low, high) in enumerate(np.column_stack(degree_rows(problem)).tolist()):
            at_v = pair[starts[v] : starts[v + 1]]
            if len(at_v):  # CBC takes no empty row, and a feasible request needs none
                degree = self._sum(at_v, np.ones(len(at_v)))
                self.lp += degree == low if low == high else degree >= low
                if low < high < math.inf:
                    self.lp += degree <= high
        if problem.degrees is None and problem.k == 1:
            self.add_cuts([tree_cut(np.arange(problem.n))])
        self.writing_time = time.process_time() - started  # an estimate, until it is measured

    def add_cuts(self, cuts: list[Cut]) -> None:
        for cut in thinned(self.problem, cuts, self.incidence):
            _, pairs, values = rows_of(pack([cut]), self.incidence)
            self.lp += self._sum(pairs, values) >= cut.least

    def solve(self, costs: Floats) -> tuple[Ints, bool]:
        """CBC's best solution, and whether it is proved optimal."""
        if self.deadline.remaining < self.writing_time:  # PuLP's writer cannot be interrupted
            raise TimeLimitError("no time to write the model")
        with tempfile.TemporaryDirectory(prefix="kfactor-") as name:
            folder, started = Path(name), time.process_time()
            self.lp.setObjective(self._sum(np.arange(len(costs)), costs))
            self.lp.writeMPS(str(folder / "model.mps"))
            self.writing_time = time.process_time() - started
            own_limit = self.deadline.share(_SHARE)
            _run_cbc(folder, own_limit, self.deadline)
            status, *lines = (folder / "solution.txt").read_text().splitlines()
        # Cut short, CBC can call its work optimal or infeasible although it is neither.
        proved = status.startswith("Optimal") and not own_limit.passed
        if "nfeasible" in status and not (own_limit.passed or self.known_feasible):
            raise infeasible(self.problem, "CBC rules out every choice of links")
        if not (self.deadline.limited or proved):
            raise VerificationError(f"CBC failed on a feasible problem ({self.problem}): {status}")
        values = np.zeros(len(costs))
        for line in lines:
            _, variable, value, *_ = line.removeprefix("**").split()
            if variable.startswith("x"):
                values[int(variable[1:])] = float(value)
        x = np.rint(values).astype(np.int64)
        if np.abs(values - x).max() > 1e-5 or not self._has_degrees(x):
            if own_limit.passed or status.startswith("Stopped"):
                raise TimeLimitError("CBC stopped without a solution")
            raise VerificationError(f"CBC failed on a feasible problem ({self.problem}): {status}")
        return x, proved

    def _has_degrees(self, x: Ints) -> bool:
        degrees = np.bincount(self.pairs.ravel(), x.repeat(2), self.problem.n)
        return bool(((self.problem.low <= degrees) & (degrees <= self.problem.high)).all())

    def _sum(self, pairs: Ints, values: Floats) -> pulp.LpAffineExpression:
        self.deadline.check("building the model")
        chosen = (self.variables[column] for column in pairs.tolist())
        terms = list(zip(chosen, values.tolist(), strict=True))
        return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(terms)


def _run_cbc(folder: Path, own_limit: Deadline, deadline: Deadline) -> None:
    """Solve the model in the folder.

    PuLP's own launcher can neither kill CBC nor pass it a path with a space. CBC stays in our
    process group, so that whoever kills the group gets it too. It uses one thread by default.
    """
    seconds = ("-sec", f"{own_limit.remaining:.3f}") if own_limit.limited else ()
    command = (
        executable(),
        "model.mps",
        *_OPTIONS,
        *seconds,
        "-solve",
        "-solution",
        "solution.txt",
    )
    with subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        try:
            log, _ = process.communicate(timeout=min(deadline.remaining, 2e6) if seconds else None)
        except subprocess.TimeoutExpired:
            raise TimeLimitError("CBC overran its time limit") from None
        finally:
            process.kill()
            process.wait()
    if process.returncode or not (folder / "solution.txt").exists():
        if own_limit.passed:
            raise TimeLimitError("CBC stopped without a solution")
        last = log.decode(errors="replace").strip()[-300:]
        raise VerificationError(f"CBC ended with code {process.returncode}, saying: {last}")
