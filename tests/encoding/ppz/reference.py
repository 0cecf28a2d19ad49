"""A guide as the manual describes it, on one string of coins, with sets in place of gates."""

from satgrover.encoding.ppz.plans import SweepPlan


class Conflict(Exception):
    pass


class Decoder:
    def __init__(self, clauses, coins):
        self.clauses, self.coins = clauses, coins
        self.true, self.settled, self.passes, self.guesses = set(), set(), 0, 0

    def set(self, *literals):
        self.true.update(literals)
        if any(-literal in self.true for literal in literals):
            raise Conflict

    def is_open(self, literal):
        return not {literal, -literal} & self.true

    def others(self, literal):
        return [[i for i in clause if i != literal] for clause in self.clauses if literal in clause]

    def all_false(self, literals):
        return all(-literal in self.true for literal in literals)

    def is_closed(self, literals):
        return all(abs(literal) in self.settled for literal in literals)

    def guess(self, variable):
        self.guesses += 1
        self.set(variable if self.coins[variable] else -variable)

    def is_forced(self, literal, widest_open):
        usable = [r for r in self.others(literal) if len(r) < widest_open or self.is_closed(r)]
        return any(map(self.all_false, usable))

    def settle(self, variable, widest_open):
        self.set(*(i for i in (variable, -variable) if self.is_forced(i, widest_open)))
        if self.is_open(variable):
            self.guess(variable)
        self.settled.add(variable)

    def any_odd_group(self, fired):
        count = -(-len(fired) // 3)
        if self.passes % 2:
            return any(sum(fired[i::count]) % 2 for i in range(count))
        return any(sum(fired[3 * i : 3 * i + 3]) % 2 for i in range(count))

    def one_pass(self, variables):
        self.passes += 1
        flags = {}

        def flag(clause):
            return flags.setdefault(frozenset(clause), sum(-i not in self.true for i in clause) < 2)

        def forced(literal):
            rests = self.others(literal)
            wide = [flag([literal, *rest]) for rest in rests if len(rest) > 2]
            return (
                any(self.all_false(rest) for rest in rests if len(rest) == 1)
                or self.any_odd_group([self.all_false(rest) for rest in rests if len(rest) == 2])
                or (self.any_odd_group(wide) and -literal not in self.true)
            )

        for variable in variables:
            if variable not in self.settled:
                self.set(*[i for i in (variable, -variable) if forced(i)])

    def rank(self, variable):
        def pairs(literal):
            live = [c for c in self.clauses if literal in c and not self.true.intersection(c)]
            return min(sum(sum(map(self.is_open, clause)) == 2 for clause in live), 2)

        counts = pairs(variable), pairs(-variable)
        return sum(counts) if all(counts) else 0

    def sweep(self, plan):
        for variable in plan.order.variables:
            for *earlier, literal, last in plan.ahead:
                if abs(literal) == variable:
                    if self.is_forced(-last, 0):
                        self.set(-last)
                    if self.all_false([*earlier, last]):
                        self.set(literal)
            self.settle(variable, 0)

    def propagate(self, plan):
        variables = plan.order.variables
        for index, variable in enumerate(variables):
            for made in range(plan.pace.choices if index == plan.opening else 0):
                if left := list(filter(self.is_open, plan.candidates)):
                    self.guess(max(left, key=self.rank))
                for done in range(min(made + 1, 3, 3 * (made < len(plan.candidates)))):
                    self.one_pass(variables[:: (-1) ** done])
            self.settle(variable, 3)
            for done in range(plan.pace.passes_after.get(variable, 0)):
                self.one_pass(variables[:: (-1) ** done])


def decode(clauses, plan, coins):
    """The true literals and the number of guesses, or None on a conflict."""
    decoder = Decoder(clauses, coins)
    try:
        (decoder.sweep if isinstance(plan, SweepPlan) else decoder.propagate)(plan)
    except Conflict:
        return None
    return decoder.true, decoder.guesses
