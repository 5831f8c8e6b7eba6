"""Small random cp_model programs, which between them use every kind of constraint."""

import itertools
import random
from collections.abc import Callable

from ortools.sat.python import cp_model

Arc = tuple[int, int, cp_model.LiteralT]

# The variables of a program have at most so many assignments, so that all its solutions can be listed.
MOST_ASSIGNMENTS = 4000


class Program:
    """A model that grows by random constraints. Once it has enough variables, it uses them again."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.model = cp_model.CpModel()
        self.integers: list[cp_model.IntVar] = []
        self.booleans: list[cp_model.IntVar] = []
        self.assignments = 1
        self.integer()
        self.literal()

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def count(self, most: int = 3) -> range:
        """The length of a list, which is seldom 0."""
        return range(0 if self.chance(0.05) else self.random.randint(1, most))

    def integer(self, low: int = -3, high: int = 4) -> cp_model.IntVar:
        """A variable within the bounds, perhaps with holes or fixed."""
        fitting = [x for x in self.integers if low <= min(x.proto.domain) and max(x.proto.domain) <= high]
        if fitting and self.chance(0.35):
            return self.random.choice(fitting)
        size = min(self.random.choice([1, 2, 3, 3, 4, 5]), high - low + 1)
        if self.assignments * size > MOST_ASSIGNMENTS:
            if fitting:
                return self.random.choice(fitting)
            size = 1
        self.assignments *= size
        domain = cp_model.Domain.from_values(self.random.sample(range(low, high + 1), size))
        self.integers.append(self.model.new_int_var_from_domain(domain, self.random.choice(["", "x", f"x{len(self.integers)}"])))
        return self.integers[-1]

    def literal(self, reuse: float = 0.3) -> cp_model.LiteralT:
        if self.booleans and self.chance(0.04):
            return self.chance(0.5)
        if self.booleans and (self.chance(reuse) or self.assignments * 2 > MOST_ASSIGNMENTS):
            x = self.random.choice(self.booleans)
        else:
            x = self.model.new_bool_var(f"b{len(self.booleans)}")
            self.booleans.append(x)
            self.assignments *= 2
        return ~x if self.chance(0.3) else x

    def literals(self) -> list[cp_model.LiteralT]:
        return [self.literal() for _ in self.count(4)]

    def affine(self, low: int = -3, high: int = 4) -> cp_model.LinearExprT:
        """An expression of at most one variable, with values within the bounds."""
        return self.random.choices(
            [
                lambda: self.integer(low, high),
                lambda: self.random.randint(low, high),
                lambda: self.integer(low - 1, high - 1) + 1,
                lambda: 1 - self.integer(1 - high, 1 - low),
                lambda: 2 * self.integer(0, (high - low) // 2) + low,
            ],
            [5, 1, 1, 1, 1],
        )[0]()

    def total(self) -> cp_model.LinearExpr:
        terms = [self.integer() if self.chance(0.7) else self.literal() for _ in self.count()]
        return cp_model.LinearExpr.weighted_sum(
            [self.integer(), *terms], [self.random.choice([-2, -1, 1, 1, 3]) for _ in range(len(terms) + 1)]
        )

    def expression(self) -> cp_model.LinearExprT:
        return self.total() if self.chance(0.15) else self.affine()

    def expressions(self) -> list[cp_model.LinearExprT]:
        return [self.expression() for _ in range(self.random.randint(1, 3))]

    def domain(self) -> cp_model.Domain:
        a, b = sorted(self.random.choices(range(-4, 6), k=2))
        some = self.random.choice(
            [
                cp_model.Domain(a, b),
                cp_model.Domain(a, a),
                cp_model.Domain(cp_model.INT_MIN, a),
                cp_model.Domain.from_values(self.random.sample(range(-4, 6), 4)),
            ]
        )
        return some.complement() if self.chance(0.4) else some

    def interval(self) -> cp_model.IntervalVar:
        is_optional = self.chance(0.5)
        start, size = self.affine(-1, 4), self.affine(self.random.choice([-1 if is_optional else 0, 0, 1]), 3)
        present = self.literal() if is_optional else True
        if self.chance(0.5):
            return self.model.new_optional_fixed_size_interval_var(start, self.random.randint(0, 3), present, "")
        end = self.affine(0, 6)
        return (
            self.model.new_optional_interval_var(start, size, end, present, "")
            if is_optional
            else self.model.new_interval_var(start, size, end, "")
        )

    def arcs(self, nodes: list[int], looping: list[int]) -> list[Arc]:
        """Arcs that include a tour of the nodes, and perhaps parallel ones."""
        pairs = list(zip(nodes, [*nodes[1:], nodes[0]], strict=True))
        pairs += self.random.choices(list(itertools.permutations(nodes, 2)), k=self.random.randint(0, 5))
        pairs += [(node, node) for node in looping if self.chance(0.4)]
        self.random.shuffle(pairs)
        return [(tail, head, self.literal(reuse=0.05)) for tail, head in pairs if self.chance(0.95)] or [(nodes[0], nodes[1], True)]


def linear(p: Program) -> cp_model.Constraint:
    return p.model.add_linear_expression_in_domain(p.total(), p.domain())


def reified_linear(p: Program) -> cp_model.Constraint:
    total, domain, literal = p.total(), p.domain(), p.literal()
    p.model.add_linear_expression_in_domain(total, domain).only_enforce_if(literal)
    rest = domain.complement() if p.chance(0.8) else p.domain()
    other = (total, rest) if p.chance(0.5) else (-total, rest.negation())
    return p.model.add_linear_expression_in_domain(*other).only_enforce_if(negation(literal))


def reified_clause(p: Program) -> cp_model.Constraint:
    literals, literal = p.literals(), p.literal()
    first, second = p.random.choices([p.model.add_bool_or, p.model.add_bool_and], k=2)
    first(literals).only_enforce_if(literal)
    return second([negation(each) for each in literals]).only_enforce_if(negation(literal))


def negation(literal: cp_model.LiteralT) -> cp_model.LiteralT:
    return not literal if isinstance(literal, int) else ~literal


def table(p: Program) -> cp_model.Constraint:
    columns = p.expressions()
    rows = [[p.random.randint(-2, 3) for _ in columns] for _ in p.count(12)]
    return (p.model.add_allowed_assignments if p.chance(0.6) else p.model.add_forbidden_assignments)(columns, rows)


def automaton(p: Program) -> cp_model.Constraint:
    states = p.random.sample(range(-3, 9), 3)
    steps = [(state, label, p.random.choice(states)) for state in states for label in range(-1, 3) if label == 0 or p.chance(0.7)]
    word = [p.affine(-1, 3) for _ in range(p.random.randint(1, 4))]
    return p.model.add_automaton(word, states[0], p.random.sample(states, p.random.randint(1, 2)), steps)


def inverse(p: Program) -> cp_model.Constraint:
    size = p.random.randint(1, 3)
    direct, back = ([p.integer(-p.chance(0.2), size - p.chance(0.8)) for _ in range(size)] for _ in range(2))
    return p.model.add_inverse(direct, back)


def circuit(p: Program) -> cp_model.Constraint:
    nodes = p.random.sample(range(7), p.random.randint(2, 4))
    return p.model.add_circuit(p.arcs(nodes, nodes if p.chance(0.6) else []))


def routes(p: Program) -> cp_model.Constraint:
    nodes = list(range(p.random.randint(2, 4)))
    stars = [
        (tail, head, p.literal(reuse=0.05)) for node in nodes[1:] for tail, head in [(0, node), (node, 0)] if tail == 0 or p.chance(0.6)
    ]
    return p.model.add_multiple_circuit(stars + p.arcs(nodes, nodes[1:]))


def no_overlap_2d(p: Program) -> cp_model.Constraint:
    boxes = p.count()
    return p.model.add_no_overlap_2d([p.interval() for _ in boxes], [p.interval() for _ in boxes])


def cumulative(p: Program) -> cp_model.Constraint:
    tasks = p.count()
    return p.model.add_cumulative([p.interval() for _ in tasks], [p.affine(0, 3) for _ in tasks], p.affine(-1, 4))


def reservoir(p: Program) -> cp_model.Constraint:
    events = range(p.random.randint(1, 4))
    times, changes = [p.affine(-1, 2) for _ in events], [p.affine() if p.chance(0.3) else p.random.randint(-3, 3) for _ in events]
    least, most = p.random.randint(-3, 0), p.random.randint(0, 3)
    if p.chance(0.5):
        return p.model.add_reservoir_constraint(times, changes, least, most)
    return p.model.add_reservoir_constraint_with_active(times, changes, [p.literal() for _ in events], least, most)


KINDS: dict[str, Callable[[Program], cp_model.Constraint]] = {
    "bool_or": lambda p: p.model.add_bool_or(p.literals()),
    "bool_and": lambda p: p.model.add_bool_and(p.literals()),
    "bool_xor": lambda p: p.model.add_bool_xor(p.literals()),
    "at_most_one": lambda p: p.model.add_at_most_one(p.literals()),
    "exactly_one": lambda p: p.model.add_exactly_one(p.literals()),
    "int_div": lambda p: p.model.add_division_equality(p.affine(), p.affine(-6, 6), p.affine(1, 3) if p.chance(0.6) else p.affine(-3, -1)),
    "int_mod": lambda p: p.model.add_modulo_equality(p.affine(), p.affine(-6, 6), p.affine(1, 4)),
    "int_prod": lambda p: p.model.add_multiplication_equality(p.affine(), [p.affine(-2, 2) for _ in p.count()]),
    "max": lambda p: p.model.add_max_equality(p.expression(), p.expressions()),
    "min": lambda p: p.model.add_min_equality(p.expression(), p.expressions()),
    "abs": lambda p: p.model.add_abs_equality(p.affine(), p.expression()),
    "all_diff": lambda p: p.model.add_all_different(p.expressions()),
    "element": lambda p: p.model.add_element(p.integer(-1, 3) + p.random.randint(0, 1), p.expressions(), p.affine()),
    "no_overlap": lambda p: p.model.add_no_overlap([p.interval() for _ in p.count()]),
} | {
    kind.__name__: kind
    for kind in [linear, reified_linear, reified_clause, table, automaton, inverse, circuit, routes, no_overlap_2d, cumulative, reservoir]
}


def random_program(seed: int) -> Program:
    """Seeds take the kinds in turn for the first constraint. The model has no objective yet."""
    p = Program(seed)
    kinds = list(KINDS.values())
    for kind in [kinds[seed % len(kinds)], *p.random.choices(kinds, k=p.random.choice([0, 0, 1, 2]))]:
        constraint = kind(p)
        if p.chance(0.45):
            constraint.only_enforce_if([p.literal() for _ in p.count(2)])
    if p.chance(0.2):
        selection = p.random.choice([cp_model.CHOOSE_FIRST, cp_model.CHOOSE_LOWEST_MIN, cp_model.CHOOSE_MAX_DOMAIN_SIZE])
        reduction = p.random.choice([cp_model.SELECT_MAX_VALUE, cp_model.SELECT_LOWER_HALF, cp_model.SELECT_MEDIAN_VALUE])
        p.model.add_decision_strategy([p.integer(), p.random.choice(p.booleans).negated()], selection, reduction)
    if p.chance(0.2):
        p.model.add_hint(p.integer(), p.random.randint(-5, 5))
    if p.chance(0.15):
        p.model.add_assumptions([x if p.chance(0.5) else ~x for x in p.random.choices(p.booleans, k=2)])
    return p


def add_objective(p: Program) -> None:
    """Uses only the variables that there are, so that the solutions stay the same."""
    weights = [-3, -1, 1, 2] if p.chance(0.7) else [-1.5, 0.1, 1 / 3, 2.0]
    terms = p.random.choices([*p.integers, *p.booleans], k=p.random.randint(1, 4))
    total = sum(p.random.choice(weights) * x for x in terms) + p.random.choice([0, *weights])
    (p.model.minimize if p.chance(0.5) else p.model.maximize)(total)
