"""What happened to the records of one run."""

from collections.abc import Callable
from dataclasses import dataclass, field

from marcsubj.core.i18n import _

Warn = Callable[[str], None]

MAX_WARNINGS_SHOWN = 200


def ignore(message: object) -> None:
    """The listener of a caller who only wants the counts."""


@dataclass
class Tally:
    """Counts, and the two channels through which trouble reaches the caller."""

    on_message: Warn = ignore
    # Receives the bytes of whatever is rejected. A writer points it at the reject file.
    on_rejected: Callable[[bytes], None] = field(default=ignore, repr=False)
    read: int = 0
    written: int = 0
    # Written, but as they came in, because the changed record did not fit.
    kept: int = 0
    rejected: int = 0
    warnings: int = 0
    reject_file: str | None = None

    def warn(self, message: str) -> None:
        self.warnings += 1
        if self.warnings <= MAX_WARNINGS_SHOWN:
            self.on_message(message)
        elif self.warnings == MAX_WARNINGS_SHOWN + 1:
            self.on_message(_("further warnings are counted but not shown"))

    def reject(self, message: str, data: bytes) -> None:
        self.rejected += 1
        self.on_message(message)
        self.on_rejected(data)

    @property
    def exit_code(self) -> int:
        return 1 if self.rejected or self.kept else 0

    def summary(self) -> str:
        parts = [_("{read} records read, {written} written", read=self.read, written=self.written)]
        if self.kept:
            parts.append(_("{count} left unchanged because the change did not fit", count=self.kept))
        if self.rejected and self.reject_file:
            parts.append(_("{count} rejected, saved in {file}", count=self.rejected, file=self.reject_file))
        elif self.rejected:
            parts.append(_("{count} rejected", count=self.rejected))
        if self.warnings:
            parts.append(_("warnings: {count}", count=self.warnings))
        return _("; ").join(parts)
