"""A line for each trial that ends, whichever worker ran it."""

import sys
from dataclasses import dataclass, field

from semgx.reporting.labels import is_share, shown
from semgx.studies.search.attempts import Attempt, error_name
from semgx.studies.search.study import Queue


@dataclass
class Progress:
    queue: Queue
    _shown: set[int] = field(default_factory=set)

    def start(self) -> None:
        plan, left = self.queue.plan, len(self.queue.unfinished())
        self._shown = {attempt.number for attempt in self.queue.attempts()}
        lines = [f"Study {plan.name}: {left} of {plan.total} trials to run"]
        lines += [f"  {dimension.key}: {dimension}" for dimension in plan.space.dimensions]
        print("\n".join(lines), file=sys.stderr, flush=True)

    def look(self) -> None:
        for attempt in self.queue.attempts():
            if attempt.number not in self._shown:
                self._shown.add(attempt.number)
                count = f"[{len(self._shown)}/{self.queue.plan.total}]"
                line = f"{count} {attempt.words or 'no setting'}: {self._result(attempt)}"
                print(line, file=sys.stderr, flush=True)

    def _result(self, attempt: Attempt) -> str:
        if attempt.status == "failed":
            return f"failed: {attempt.failure}"
        if attempt.status == "pruned":
            return f"pruned after {len(attempt.errors)} folds"
        plan = self.queue.plan
        name = error_name(plan.metric)
        marks = " %" * is_share(name) + " (simulated)" * plan.simulated
        return f"validation {name} {shown(name, attempt.error)}{marks}"
