"""Obligations as standard SMT-LIB 2 text. The text is all that a solver, the cache or an export sees."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache

from ruleproof.proofs.logic import axioms
from ruleproof.proofs.logic.axioms import Axiom
from ruleproof.proofs.logic.binders import has_products
from ruleproof.proofs.logic.goals import Fact
from ruleproof.proofs.logic.terms import Symbol, Term, and_, subterms

_EXACT = """\
(define-fun times ((a Int) (b Int)) Int (* a b))
(define-fun over ((a Int) (b Int)) Int (ite (> b 0) (div a b) (ite (< b 0) (div (- a) (- b)) 0)))"""
_PRODUCTS = "(declare-fun times (Int Int) Int)\n(declare-fun over (Int Int) Int)"
# What pro rata shares need, in linear terms: b scaled by a / c is no more than b just when a is no more than c.
SCALING = """\
(assert (forall ((a Int) (b Int) (c Int)) (! (let ((r (over (times a b) c))) (=> (and (>= a 0) (>= b 0) (> c 0))
  (and (>= r 0) (=> (= a 0) (= r 0)) (=> (>= a c) (>= r b)) (=> (<= a c) (<= r b)) (=> (and (< a c) (> b 0)) (< r b)))))
  :pattern ((over (times a b) c)))))"""
_ARITHMETIC = """\
(assert (forall ((a Int) (b Int)) (! (= (times a b) (* a b)) :pattern ((times a b)))))
(assert (forall ((a Int) (b Int)) (! (and
  (=> (> b 0) (and (<= (* b (over a b)) a) (< a (+ (* b (over a b)) b))))
  (=> (< b 0) (and (>= (* b (over a b)) a) (> a (+ (* b (over a b)) b))))) :pattern ((over a b)))))"""
# What follows from those, in linear terms. cvc5 does better with these than with the products themselves.
_LAWS = """\
(assert (forall ((a Int) (b Int)) (! (and (= (times a b) (times b a)) (=> (= a 0) (= (times a b) 0))
  (=> (= a 1) (= (times a b) b)) (=> (and (> a 0) (>= b 0)) (>= (times a b) b))) :pattern ((times a b)))))
(assert (forall ((a Int) (b Int)) (! (let ((r (times b (over a b)))) (=> (> b 0) (and (<= r a) (< a (+ r b)))))
  :pattern ((over a b)))))
(assert (forall ((a Int) (b Int) (c Int)) (! (and (=> (= c (+ b 1)) (= (times a c) (+ (times a b) a)))
  (=> (and (>= a 0) (< b c)) (<= (+ (times a b) a) (times a c)))) :pattern ((times a b) (times a c)))))
(assert (forall ((a Int) (b Int) (c Int) (d Int)) (! (let ((r (+ (times a b) (times a c))))
  (and (=> (= d (+ b c)) (= (times a d) r)) (=> (and (>= a 0) (<= (+ b c) d)) (<= r (times a d)))))
  :pattern ((times a b) (times a c) (times a d)))))"""
_OPERATORS = {"le": "<=", "eq": "=", "not": "not", "and": "and", "ite": "ite", "times": "times", "over": "over"}


def _sort(is_bool: bool) -> str:
    return "Bool" if is_bool else "Int"


def _name(symbol: Symbol) -> str:
    """The prefix keeps an input's name clear of SMT-LIB's own words and of bound variables."""
    name = f"${symbol.name}"
    return name if name.isascii() else f"|{name}|"


def _number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def _node(term: Term, args: list[str]) -> str:
    if term.op == "apply":
        return f"({_name(term.data)} {' '.join(args)})" if args else _name(term.data)
    if term.op == "number":
        return _number(term.data)
    if term.op == "truth":
        return "true" if term.data else "false"
    if term.op == "variable":
        return str(term.data)
    if term.op == "add":
        parts = [arg if w == 1 else f"(* {_number(w)} {arg})" for w, arg in zip(term.data[1], args, strict=True)]
        parts += [_number(term.data[0])] if term.data[0] else []
        return parts[0] if len(parts) == 1 else f"(+ {' '.join(parts)})"
    if term.op == "over" and term.args[1].op == "number" and term.args[1].data > 0:
        return f"(div {args[0]} {args[1]})"
    return f"({_OPERATORS[term.op]} {' '.join(args)})"


def _shared(roots: Sequence[Term]) -> tuple[list[tuple[str, Term, str]], list[str]]:
    """Names and texts for the subterms that occur twice, and the text of each root."""
    order = list(subterms(roots))
    uses = Counter([arg for term in order for arg in term.args])
    texts: dict[Term, str] = {}
    named: list[tuple[str, Term, str]] = []
    for term in order:
        text = _node(term, [texts[arg] for arg in term.args])
        if len(text) > 24 and (uses[term] > 1 or len(text) > 2000):
            named.append((f"t{len(named)}", term, text))
            text = named[-1][0]
        texts[term] = text
    return named, [texts[root] for root in roots]


def _expression(term: Term) -> str:
    named, (text,) = _shared([term])
    return "".join(f"(let (({name} {meaning})) " for name, _, meaning in named) + text + ")" * len(named)


@cache
def _axiom(axiom: Axiom) -> tuple[str, dict[Symbol, None]]:
    """Its text, and the symbols in it."""
    terms = list(subterms([*axiom.triggers, axiom.holds]))
    bound = " ".join(f"({term.data} {_sort(term.is_bool)})" for term in terms if term.op == "variable")
    text = _expression(axiom.holds)
    if bound:
        text = f"(forall ({bound}) (! {text} :pattern ({' '.join(map(_expression, axiom.triggers))})))"
    return text, _symbols(terms)


def _symbols(terms: Iterable[Term]) -> dict[Symbol, None]:
    return {term.data: None for term in terms if term.op == "apply"}


def _declarations(symbols: Iterable[Symbol]) -> list[str]:
    return [f"(declare-fun {_name(s)} ({' '.join(map(_sort, s.takes))}) {_sort(s.is_bool)})" for s in symbols]


def _assertion(text: str, source: Term | Axiom, told: list[Term | Axiom] | None) -> str:
    if told is None:
        return f"(assert {text})"
    told.append(source)
    return f"(assert (! {text} :named told{len(told) - 1}))"


def _assertions(facts: Sequence[Fact], told: list[Term | Axiom] | None = None) -> list[str]:
    named, texts = _shared([fact.holds for fact in facts])
    lines = [f"(define-fun {name} () {_sort(term.is_bool)} {text})" for name, term, text in named]
    return lines + [
        f"; {' '.join(fact.name.split())}\n{_assertion(text, fact.holds, told)}"
        for fact, text in zip(facts, texts, strict=True)
    ]


def unbounded(
    facts: Sequence[Fact],
    extra: Sequence[Axiom],
    defining: Callable[[Symbol], Sequence[Axiom]],
    multiplies: bool,
    told: list[Term | Axiom] | None = None,
) -> str:
    """The question whether some facts can hold together, for lists of any length.

    Unless it `multiplies`, the solver knows of products and quotients only that they are functions, and `SCALING`.
    Given `told`, it lists each assertion there, and names it by its place in the list.
    """
    ground = [Fact("an instance of induction", each.holds) for each in extra if not each.triggers]
    lines = _assertions([*facts, *ground], told)
    symbols = _symbols(subterms([fact.holds for fact in [*facts, *ground]]))
    queue = [*axioms.MARKING, *(each for each in extra if each.triggers)]
    queue += [each for symbol in symbols for each in defining(symbol)]
    for axiom in queue:
        text, mentioned = _axiom(axiom)
        lines.append(_assertion(text, axiom, told))
        queue += [each for symbol in mentioned if symbol not in symbols for each in defining(symbol)]
        symbols |= mentioned
    if any(has_products(fact.holds) for fact in facts):
        lines = [_PRODUCTS, SCALING, *([_ARITHMETIC] if multiplies else []), *lines]
    return "\n".join(["(set-logic UFNIA)", *_declarations(symbols), *lines, "(check-sat)\n"])


def with_linear_laws(question: str) -> str:
    """The same question, with laws of multiplication in place of multiplication itself."""
    return question.replace(_ARITHMETIC, _LAWS)


def multiplied_out(question: str) -> str:
    """The same question, with each product written as one, so that equal polynomials read alike."""
    if _ARITHMETIC not in question:
        return question
    return question.replace(_PRODUCTS, _EXACT).replace(SCALING, "").replace(_ARITHMETIC, "")


def bounded(facts: Sequence[Fact]) -> tuple[str, list[Term]]:
    """The question whether some expanded facts can hold together, and the inputs that a model gives values to."""
    terms = list(subterms([fact.holds for fact in facts]))
    reads = [term for term in terms if term.op == "apply"]
    typed = Fact("inputs are of their types", and_(*map(axioms.range_of, reads)))
    lines = ["(set-logic QF_UFNIA)", _EXACT, *_declarations(_symbols(terms)), *_assertions([typed, *facts])]
    return "\n".join([*lines, "(check-sat)\n"]), reads


def value_request(terms: Sequence[Term]) -> str:
    return "".join(f"(get-value ({_expression(term)}))\n" for term in terms)


CHECK = "\n(check-sat)\n"


def plain(formulas: Sequence[Term], named: Mapping[str, Term], is_exact: bool) -> str:
    """Asserts formulas in which every binder is just a function, and products too unless it `is_exact`."""
    roots = [*formulas, *named.values()]
    shared, texts = _shared(roots)
    lines = ["(set-logic QF_UFNIA)", _EXACT] if is_exact else ["(set-logic QF_UFLIA)", _PRODUCTS]
    lines += _declarations(_symbols(subterms(roots)))
    lines += [f"(define-fun {name} () {_sort(term.is_bool)} {text})" for name, term, text in shared]
    lines += [f"(assert {text})" for text in texts[: len(formulas)]]
    for name, text in zip(named, texts[len(formulas) :], strict=True):
        lines.append(f"(declare-fun {name} () Bool)(assert (= {name} {text}))")
    return "\n".join(lines)


def denial(given: Sequence[str], goals: Sequence[str]) -> str:
    """The question whether, of some named formulas, the given can hold while a goal does not."""
    return f"\n(assert (and true {' '.join(given)} (not (and true {' '.join(goals)})))){CHECK}"


def values_of(names: Sequence[str]) -> str:
    return "".join(f"(get-value ({name}))\n" for name in names)
