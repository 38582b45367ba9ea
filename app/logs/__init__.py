"""Logs of events as people have them: JSON, JSON Lines, CSV, TSV and xlsx, read a row at a time."""

from ruleproof.logs.columns import ColumnMap, load_columns
from ruleproof.logs.reading import Log, read
from ruleproof.streams import CutOff

__all__ = ["ColumnMap", "CutOff", "Log", "load_columns", "read"]
