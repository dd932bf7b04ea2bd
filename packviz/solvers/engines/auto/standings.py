"""Which engines ran, and which one found each improvement, as rounds of trials."""

from __future__ import annotations

from functools import partial
from typing import Any

from packviz.model.result import Result
from packviz.model.search import Round, RoundKind, Trial, TrialLayout, Verdict
from packviz.model.summary import objective_text
from packviz.solvers.events import Draft
from packviz.solvers.spec import Job, Solver, rank

_MEASURES = {"fill": "packed", "strip": "height", "bins": "cost"}


class Standings:
    """The best that each engine has found. It is kept only while someone watches."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._best: dict[str, Result] = {}
        self._titles: dict[str, str] = {}
        self._leading: tuple[Any, ...] = ()  # the leader's rank at the last round

    def enter(self, engine: Solver) -> None:
        self._titles[engine.name] = engine.title

    def note(self, draft: Draft) -> None:
        """Call this after the run has judged the draft."""
        job, leader = self._job, self._job.leader.result
        if job.recorder is None or leader is None or not draft.layouts:
            return
        name, result = draft.layouts[0].trace.solver, Result(job.instance, draft.layouts)
        improves = leader.layouts is draft.layouts
        if improves or name not in self._best or rank(result) > rank(self._best[name]):
            self._best[name] = result
            leading = leader.layouts[0].trace.solver if leader.layouts else name
            title = f"{self._titles[name]}: {objective_text(result)}"
            what = "improved on the best layout" if improves else "improved on its own best, but is not in the lead"
            if improves and self._leading == rank(result):
                title += ", steadier or lower" if job.instance.dimension == 3 else ", simpler cuts or a larger offcut"
            self._leading = rank(leader)
            sentence = f"{self._titles[name]} {what} ({draft.label})."
            build = partial(self._round, title, sentence, leading, dict(self._titles), dict(self._best))
            job.recorder.add(job.solver.name, title, build, size=200 * result.placed, improves=improves)

    def _round(self, title: str, sentence: str, leading: str, titles: dict[str, str], best: dict[str, Result]) -> Round:
        trials = []
        for name in sorted(best, key=lambda name: (name == leading, rank(best[name])), reverse=True):
            result = best[name]
            if name == leading:
                verdict, reason = Verdict.BEST, "It holds the best layout so far, which the others now aim to beat."
            else:
                verdict, reason = Verdict.DROPPED, f"Its best does not beat that of {titles[leading]}."
            layout = partial(TrialLayout, result.layouts)
            trials.append(Trial(titles[name], float(result.objective), objective_text(result), verdict, reason, layout))
        if others := [titles[name] for name in titles if name not in best]:
            sentence += f" Also running, with no layout yet: {', '.join(others)}."
        return Round(RoundKind.ENGINES, title, sentence, _MEASURES.get(self._job.instance.goal, "size"), tuple(trials))
