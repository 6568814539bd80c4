"""The runs of a plan that still lack their row or their reference."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

from kfactor.study.planning.ledger import Ledger, Outlook
from kfactor.study.planning.steps import Reference, Run, Step
from kfactor.study.running.claims import Claims
from kfactor.study.storing.records import FAILED


@dataclass(frozen=True)
class Progress:
    """What the sweep set out to do, and how many runs are complete and have failed by now."""

    outlook: Outlook
    complete: int
    failed: int = 0


class Backlog:
    """Hands out the steps that nobody is working on. A run's reference comes before the run."""

    def __init__(self, runs: Sequence[Run], ledger: Ledger, claims: Claims) -> None:
        self._ledger, self._claims = ledger, claims
        self._queue = deque(run for run in runs if ledger.lacking(run))
        self._held_up: list[Run] = []
        self.progress = Progress(ledger.outlook(runs), len(runs) - len(self._queue))

    def __len__(self) -> int:
        return len(self._queue) + len(self._held_up)

    def review(self) -> None:
        """Read the journal, and count the runs that have become complete."""
        self._ledger.journal.refresh()
        waiting = [run for run in self._held_up if not self._is_complete(run)]
        self._queue.extendleft(reversed(waiting))
        self._held_up.clear()

    def claim(self, count: int) -> list[Step]:
        """Up to this many steps, in the order in which to do them."""
        taken: dict[str, tuple[Run, Step]] = {}
        while self._queue and len(taken) < count:
            run = self._queue.popleft()
            if not (steps := self._ledger.lacking(run)):
                self._is_complete(run)
                continue
            self._held_up.append(run)
            for step in steps:
                if step.id not in taken:
                    if len(taken) == count or not self._claims.take(step.id):
                        break
                    taken[step.id] = run, step
                if isinstance(step, Reference) and _waits_for_a_verdict(run):
                    break
        if taken:
            self._ledger.journal.refresh()  # their last claimant may have stored them just now
        claimed = []
        for run, step in taken.values():
            if any(step is lacking for lacking in self._ledger.lacking(run)):
                claimed.append(self._ledger.prepared(step))
            else:
                self._claims.release(step.id)
        return claimed

    def _is_complete(self, run: Run) -> bool:
        if self._ledger.lacking(run):
            return False
        row, now = self._ledger.row(run), self.progress
        failed = row is not None and row.status in FAILED
        self.progress = replace(now, complete=now.complete + 1, failed=now.failed + failed)
        return True


def _waits_for_a_verdict(run: Run) -> bool:
    """A user's method is not started where the reference proves that there is no network."""
    case = run.case
    is_generated = not (case.source.family.own or case.source.path)  # so no edge is fixed
    return run.method.own and not (is_generated and case.request.exact_or_free)
