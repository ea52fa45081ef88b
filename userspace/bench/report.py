# SPDX-License-Identifier: GPL-2.0
"""Ratios, and how they stand against their targets."""
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    what: str
    ratio: float
    at_most: float | None = None
    at_least: float | None = None

    def judge(self) -> tuple[str, str]:
        """The target in words, and the verdict."""
        if self.at_most is not None and self.at_least is not None:
            target = f"{self.at_least:.2f} to {self.at_most:.2f}"
            met = self.at_least <= self.ratio <= self.at_most
        elif self.at_most is not None:
            target = f"at most {self.at_most:.2f}"
            met = self.ratio <= self.at_most
        elif self.at_least is not None:
            target = f"at least {self.at_least:.2f}"
            met = self.ratio >= self.at_least
        else:
            return "none", ""
        return target, "met" if met else "MISSED"


def say(line: str) -> None:
    print(line, flush=True)


def print_verdicts(rows: list[Row]) -> None:
    width = max((len(row.what) for row in rows), default=0)
    say(f"\n{'':{width}}  {'ratio':>6}  {'target':14} verdict")
    for row in rows:
        target, verdict = row.judge()
        say(f"{row.what:{width}}  {row.ratio:6.3f}  {target:14} {verdict}")
