"""Telling the user what a long call is doing, on standard error."""

import sys
import time
from typing import Any

from .._core.numba_insides import is_compiling

#: Unless it is asked for, the bar appears only after this many seconds.
_QUIET_SECONDS = 1.0


class Progress:
    """The search writes the attributes, and the waiting thread shows them."""

    _has_explained = False  # once in a process is enough

    def __init__(self, wanted: bool | None) -> None:
        self.phase, self.done, self.total, self.unit = "preparing", 0, 0, "vertices"
        self.best: float | None = None
        self.note = ""  # shown in place of the best, where that would mislead
        self._shown = _is_watched() if wanted is None else wanted
        self._due = time.monotonic() + (0 if wanted else _QUIET_SECONDS)
        self._bar: Any = None
        self._bar_phase = ""

    def begin(self, phase: str, total: int, unit: str = "vertices") -> None:
        """Start counting the work of another phase."""
        self.phase, self.done, self.total, self.unit = phase, 0, total, unit

    def add(self, done: int) -> None:
        """Count more of the work as done."""
        self.done += done

    def show(self) -> None:
        """Bring the bar up to date."""
        if self._shown and is_compiling() and not Progress._has_explained:
            Progress._has_explained = True
            print(
                "kcsp_gt: compiling its kernels for this kind of call, and later for "
                "each new kind; run 'kcsp-gt compile' to do them all at once",
                file=sys.stderr,
            )
        if not self._shown or time.monotonic() < self._due:
            return
        if self._bar is None:
            from tqdm.auto import tqdm

            self._bar = tqdm(leave=False, file=sys.stderr)
        phase = "compiling" if is_compiling() else self.phase
        if self._bar_phase != phase or self.done < self._bar.n:
            self._bar_phase, self._bar.unit = phase, f" {self.unit}"
            self._bar.set_description(phase, refresh=False)
            self._bar.reset(self.total)
        if self.best is not None:
            note = self.note or f"best {self.best:,.10g}"
            self._bar.set_postfix_str(note, refresh=False)
        self._bar.n = self.done
        self._bar.refresh()

    def close(self) -> None:
        """Take the bar away."""
        if self._bar is not None:
            self._bar.close()


def _is_watched() -> bool:
    """Tell whether standard error goes to a terminal or a notebook."""
    in_notebook = type(sys.stderr).__module__.startswith("ipykernel.")
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())
