"""The one door to Z3 and cvc5. Each question gets a fresh solver, and goes in and comes out as text."""

import re
from dataclasses import dataclass
from enum import Enum
from functools import cache
from importlib import metadata
from math import inf

from ruleproof.proofs.solving.limits import CVC5_WORK, PATIENCE, SLACK, Z3_WORK, interrupting

# Quantifiers are used only where their triggers say, so a failed proof ends in "unknown" and does not run on.
_Z3_TRIGGERS = "(set-option :auto_config false)(set-option :smt.mbqi false)"
_Z3_PLAIN = "(set-option :auto_config true)"  # Options outlive their context, so each is set every time.
_CVC5_TRIGGERS = {"user-pat": "strict", "cegqi": "false", "cbqi": "false"}


class Status(Enum):
    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"  # it tried all that it knows
    TIMEOUT = "timeout"


@dataclass(frozen=True)
class Answer:
    status: Status
    values: tuple[int | bool, ...] = ()
    work: float = 0.0  # in seconds, as `limits` counts them
    core: tuple[int, ...] = ()  # the numbers of the named assertions that a proof used


@cache
def version(package: str) -> str:
    return f"{package} {metadata.version(package)}"


def ask_z3(question: str, seconds: float, request: str = "", way: int = 0, at_most: float = inf) -> Answer:
    """With so many `seconds` of work, and `at_most` so many of processor time. `request` asks for a model's values.

    Each `way` searches differently. Odd ones split cases in the order given, which is quicker on easy questions.
    """
    import z3

    context = z3.Context()

    def say(commands: str) -> str:
        return str(z3.Z3_eval_smtlib2_string(context.ref(), commands)).strip()

    options = f"(set-option :rlimit {_count(seconds * Z3_WORK)})(set-option :smt.random_seed {way // 2})"
    options += f"(set-option :smt.case_split {3 if way % 2 else 1})"
    is_tracked = ":named told" in question
    options += f"(set-option :produce-unsat-cores {str(is_tracked).lower()})"
    options += _Z3_TRIGGERS if "(forall " in question else _Z3_PLAIN
    # Left to choose, Z3 spends most of its time on tactics for nonlinear problems that seldom help here.
    say(options + question.replace("\n(check-sat)", ""))
    try:
        with interrupting(context.interrupt, min(SLACK * seconds, at_most)):
            status = Status(say("(check-sat-using smt)"))
        if status is Status.UNKNOWN and "incomplete" not in say("(get-info :reason-unknown)"):
            return Answer(Status.TIMEOUT)
        work = int(re.sub(r"\D", "", say("(get-info :rlimit)"))) / Z3_WORK
        values = say(request) if status is Status.SAT else ""
        core = say("(get-unsat-core)") if is_tracked and status is Status.UNSAT else ""
    except z3.Z3Exception as error:
        if not re.search("canceled|resource limit", str(error)):
            raise
        return Answer(Status.TIMEOUT)
    finally:
        z3.set_param("rlimit", 0)  # It would outlive the context, and limit CrossHair too.
    found = re.findall(r"\s(?:(true|false)|(\d+)|\(- (\d+)\))\)\)$", values, re.MULTILINE)
    model = tuple(word == "true" if word else int(up or f"-{down}") for word, up, down in found)
    return Answer(status, model, work, tuple(map(int, re.findall(r"\d+", core))))


def _count(amount: float) -> int:
    """Zero would mean no limit, and the solvers keep a limit in 32 bits."""
    return max(1, round(min(amount, 2**32 - 1)))


def ask_cvc5(question: str, seconds: float, is_free: bool = False) -> Status:
    """With so many `seconds` of work. If it `is_free`, it uses quantifiers beyond their triggers."""
    import cvc5

    terms = cvc5.TermManager()
    solver, symbols = cvc5.Solver(terms), cvc5.SymbolManager(terms)
    options = {"tlimit-per": str(_count(seconds * PATIENCE * 1000)), "incremental": "false"}
    options["rlimit-per"] = str(_count(seconds * CVC5_WORK))
    triggers = {"cegqi": "false", "user-pat": "use"} if is_free else _CVC5_TRIGGERS
    for name, value in (options | (triggers if "(forall " in question else {})).items():
        solver.setOption(name, value)
    parser = cvc5.InputParser(solver, symbols)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, question, "obligation")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, symbols)
    if said.strip() in ("sat", "unsat"):
        return Status(said.strip())
    return Status.TIMEOUT if re.search("TIMEOUT|RESOURCEOUT", said) else Status.UNKNOWN
