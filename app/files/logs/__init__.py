"""Logs of events as people have them: JSON, JSON Lines, CSV, TSV and xlsx, read a row at a time."""

from ruleproof.base.streams import CutOff
from ruleproof.files.logs.columns import ColumnMap, load_columns
from ruleproof.files.logs.reading import Log, read

__all__ = ["ColumnMap", "CutOff", "Log", "load_columns", "read"]
