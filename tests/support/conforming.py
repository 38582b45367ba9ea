"""Putting a function through `conform`'s cases without a process of its own."""

import json
import math

from ruleproof.conform import edges, order_types, ranges, suite
from ruleproof.conform.benches import benches
from ruleproof.conform.checking import Checking, Terms
from ruleproof.conform.walks import Walker


class InProcess:
    """Stands in for an engine's process."""

    def __init__(self, function):
        self.function = function

    def ask(self, scenario):
        try:
            return json.dumps(self.function(scenario), default=str)
        except KeyError as error:
            return json.dumps({"error": repr(error)})

    def stop(self):
        pass


def scope_of(rulebook, supports="", without="", limits=""):
    supports, without, limits = ([each] if each else [] for each in (supports, without, limits))
    return ranges.Scope(order_types.chosen(rulebook.mechanism, supports, without), ranges.read(limits, rulebook.units))


def edge_cases(rulebook, scope=None):
    found = edges.cases(rulebook, benches(rulebook), scope or scope_of(rulebook))
    return [suite.Case(suite.EDGE, each) for each in found]


def walker(rulebook):
    return Walker(rulebook, benches(rulebook), scope_of(rulebook))


def drawn(rulebook):
    return next(suite.drawn(rulebook, walker(rulebook), 0))


def reported(rulebook, function, cases, scope=None, surveys=(), **terms):
    checking = Checking(rulebook, function and InProcess(function), Terms(scope or scope_of(rulebook), **terms))
    checking.put(cases, math.inf)
    return checking.report(surveys, 0 if terms.get("stops_at_first") else 600)
