"""How hard to work, and where. Every job takes this one record."""

from dataclasses import dataclass
from pathlib import Path

SHIPPED = Path(__file__).with_name("recorded")


@dataclass(frozen=True)
class Options:
    orders: int = 6  # the bound, where induction does not settle a claim
    timeout: float = 60.0  # seconds for a claim's proof, and as many again for its search
    jobs: int | None = None  # None means all cores
    cache: Path | None = None
    export: Path | None = None
    recheck: bool = False
    require_proof: bool = False  # a bounded result then counts as unsettled
    seed: int = 0
    scheduler: str | None = None  # the address of a Dask cluster to run on
    records: tuple[Path, ...] = (SHIPPED,)  # folders of proof records
    drafts: Path | None = None  # where to note how each goal is proved, while records are being renewed
