"""Social Security worked out slowly from the rules, by the calendar. It shares no code with outlive.

A month is a (year, month) pair. Amounts are monthly, and the law is that of 2026, in that year's dollars.
"""

from dataclasses import dataclass, field
from datetime import date, timedelta

FIRST_YEAR = 2026


def later(month, count):
    years, index = divmod(month[1] - 1 + count, 12)
    return month[0] + years, index + 1


def months_from(first, second):
    return 12 * (second[0] - first[0]) + second[1] - first[1]


def full_age(born, survivor=False):
    """In months."""
    year = (born - timedelta(1)).year - (2 if survivor else 0)
    if year <= 1954:
        return 12 * 65 + 2 * min(max(year - 1937, 0), 6)
    return 12 * 66 + 2 * min(year - 1954, 6)


def early_or_late(months_late):
    if months_late >= 0:
        return 1 + months_late * 2 / 300
    return 1 - sum(5 / 900 if k < 36 else 5 / 1200 for k in range(-months_late))


@dataclass
class Worker:
    born: date
    pia: float
    claim: tuple  # The month of the claim.
    pay: dict = field(default_factory=dict)  # By year.
    former: tuple | None = None  # A former spouse's PIA, and the first month in which they are 62.
    late: tuple | None = None  # A late spouse's PIA, and the months by which their benefit was late.
    late_claim: tuple | None = None
    widowed_claim: tuple | None = None
    died: tuple = (9999, 1)
    docked: dict = field(default_factory=dict)  # The months with a deduction, by kind of benefit.

    def turns(self, years, months=0):
        eve = self.born - timedelta(1)
        return later((eve.year, eve.month), 12 * years + months)

    @property
    def first_month(self):
        """This is the first whole month at 62."""
        return self.turns(62, 0 if self.born.day == 2 else 1)

    @property
    def full(self):
        return self.turns(0, full_age(self.born))

    @property
    def survivor_full(self):
        return self.turns(0, full_age(self.born, survivor=True))

    def months_early(self, kind, start, full, now):
        given_back = [month for month in self.docked.get(kind, ()) if month < full] if now >= full else []
        return max(months_from(start, full), 0) - len(given_back)

    def own(self, now, all_credits=False):
        if self.claim <= self.full:
            return self.pia * early_or_late(-self.months_early("own", self.claim, self.full, now))
        until = min(self.claim, self.turns(70))
        if not all_credits and self.claim < self.turns(70) and now[0] == self.claim[0]:
            until = max((now[0], 1), self.full)
        return self.pia * early_or_late(months_from(self.full, until))

    def as_spouse(self, now, own, workers_pia, available):
        start = max(self.claim, available)
        if now < start:
            return 0
        early = self.months_early("spouse", start, self.full, now)
        factor = 1 - sum(25 / 3600 if k < 36 else 5 / 1200 for k in range(early))
        return factor * max(workers_pia / 2 - max(self.pia, own), 0)

    def as_survivor(self, kind, now, start, pia, benefit, reduced):
        if start is None or now < start:
            return 0
        early = self.months_early(kind, start, self.survivor_full, now)
        amount = max(pia, benefit) * (1 - 0.285 * early / months_from(self.turns(60), self.survivor_full))
        return min(amount, max(benefit, 0.825 * pia)) if reduced else amount

    def excess_earnings(self, year):
        pay = self.pay.get(year, 0)
        if year < self.full[0]:
            return max(pay - 24_480, 0) / 2
        return max(pay * (self.full[1] - 1) / 12 - 65_160, 0) / 3 if year == self.full[0] else 0


def due(me, other, now):
    """Return the person's own benefit, and the largest other one as what it adds to that."""
    if now >= me.died:
        return {}
    own, others = me.own(now) if now >= me.claim else 0, {}
    if me.former:
        others["spouse"] = me.as_spouse(now, own, *me.former)
    if other and now < other.died:
        others["spouse"] = me.as_spouse(now, own, other.pia, other.claim)
    if me.late:
        pia, months_late = me.late
        benefit = pia * early_or_late(months_late)
        others["late"] = me.as_survivor("late", now, me.late_claim, pia, benefit, months_late < 0) - own
    if other and now >= other.died:
        claimed = other.claim < other.died
        earned = max(months_from(other.full, min(other.died, other.turns(70))), 0)
        benefit = other.own(now, all_credits=True) if claimed else other.pia * early_or_late(earned)
        reduced = claimed and other.claim < other.full
        others["widowed"] = (
            me.as_survivor("widowed", now, me.widowed_claim, other.pia, benefit, reduced) - own
        )
    best = max(others, key=others.get, default=None)
    return {kind: amount for kind, amount in (("own", own), (best, others.get(best, 0))) if amount > 0}


def yearly_benefits(people, years):
    """Return what one person or a couple is paid in each year."""
    totals, pairs = [], list(zip(people, [*people[::-1], None][2 - len(people) :], strict=False))
    for one in people:
        one.docked = {}
    for year in range(FIRST_YEAR, FIRST_YEAR + years):
        owed, total = [one.excess_earnings(year) for one in people], 0
        for now in [(year, month) for month in range(1, 13)]:
            benefits = [due(me, other, now) for me, other in pairs]
            paid = [sum(one.values()) for one in benefits]
            for k in sorted(range(len(people)), key=lambda k: "spouse" in benefits[k]):
                me, other = pairs[k]
                on_my_record = benefits[1 - k].get("spouse", 0) if other else 0
                taken = min(owed[k], paid[k] + on_my_record) if now < me.full else 0
                if taken > 1e-6:
                    owed[k] -= taken
                    rest = paid[k] + on_my_record - taken
                    theirs = min(rest / 3, on_my_record)
                    mine = min(rest - theirs, paid[k])
                    if on_my_record:
                        paid[1 - k] -= on_my_record - (rest - mine)
                        other.docked.setdefault("spouse", set()).add(now)
                    paid[k] = mine
                    for kind in benefits[k]:
                        me.docked.setdefault(kind, set()).add(now)
            total += sum(paid)
        totals.append(total)
    return totals
