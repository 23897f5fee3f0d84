"""A couple's accounts and taxes, kept as a bookkeeper would, with none of outlive's code.

It is told what was withdrawn, converted and traded in each year, and works out all that follows. Amounts are
in the dollars of their year. The years start with 2030, so the law is that of 2027, indexed where it is.
"""

from dataclasses import dataclass, field

import numpy as np

FIRST_YEAR, INFLATION, STOCKS, BONDS, DIVIDENDS, HEIRS = 2030, 0.025, 0.05, 0.02, 0.015, 0.22
RATES = np.array([0.10, 0.12, 0.22, 0.24, 0.32, 0.35, 0.37])
#: Each pair is for a single and a joint return.
BRACKETS = np.array(
    [
        [0, 12_800, 52_025, 109_125, 208_325, 264_550, 661_375, np.inf],
        [0, 25_600, 104_050, 218_250, 416_650, 529_100, 793_650, np.inf],
    ]
)
GAINS_BRACKETS = np.array([[51_050, 563_200], [102_100, 633_600]])
STANDARD, FOR_AGE = (16_600, 33_200), (2100, 1700)
BENEFIT_BASES, NIIT = ((25_000, 34_000), (32_000, 44_000)), (200_000, 250_000)
TIERS = np.array([[112e3, 141e3, 177e3, 212e3, 500e3], [224e3, 282e3, 354e3, 424e3, 750e3]])
SURCHARGES = np.array([0, 1189.2, 2989.2, 4788, 6586.8, 7185.6])
UNIFORM = [24.6, 23.7, 22.9, 22.0, 21.1, 20.2, 19.4, 18.5, 17.7, 16.8, 16.0, 15.2, 14.4, 13.7, 12.9, 12.2]


def indexed(amount, year, known=2027):
    return amount * (1 + INFLATION) ** (year - known)


def federal_tax(year, joint, seniors, ordinary, interest, gains, benefits):
    """Return the tax and the adjusted gross income. The gains include the qualified dividends."""
    other, (base, second) = ordinary + interest + gains, BENEFIT_BASES[joint]
    provisional = other + benefits / 2
    half = min(benefits / 2, np.clip(provisional - base, 0, second - base) / 2)
    agi = other + min(0.85 * benefits, half + 0.85 * max(provisional - second, 0))
    taxable = max(agi - indexed(STANDARD[joint] + seniors * FOR_AGE[joint], year), 0)
    below, (low, high) = max(taxable - gains, 0), indexed(GAINS_BRACKETS[int(joint)], year)

    def by_brackets(income):
        return np.diff(np.minimum(income, indexed(BRACKETS[int(joint)], year))) @ RATES

    on_gains = 0.15 * max(min(taxable, high) - max(below, low), 0) + 0.2 * max(taxable - max(below, high), 0)
    tax = min(by_brackets(below) + on_gains, by_brackets(taxable))
    return tax + 0.038 * max(min(interest + gains, agi - NIIT[joint]), 0), agi


def own_share_of_premium(year, people, magi):
    """Return what a household pays toward a whole year's benchmark plan, or None above the cliff."""
    percent = 100 * magi / indexed(15_960 + 5680 * (people - 1), year - 1, 2026)
    shares = [2.15, 2.15, 3.23, 4.30, 6.78, 8.66, 10.22]
    if not 100 <= percent <= 400:
        return None
    return magi * np.interp(int(percent), [100, 132, 133, 150, 200, 250, 300], shares) / 100


@dataclass
class Person:
    born: int  #: On the first of that year's `month`.
    month: int = 1
    traditional: float = 0.0
    roth: float = 0.0
    hsa: float = 0.0
    #: What may leave the Roth account, oldest first: the year of each conversion, or 0, and its amount.
    roth_layers: list = field(default_factory=list)
    annuity_in_ira: float = 0.0  #: Their IRA holds this share of the annuity.

    def part_before(self, age, year):
        return float(np.clip(self.born + (self.month - 1) / 12 + age - year, 0, 1))

    def months_before_medicare(self, year):
        """Someone born on the first of a month is 65 in the month before."""
        return int(np.clip(12 * (self.born + 65 - year) + self.month - 2, 0, 12))

    def take_from_roth(self, amount, year):
        """Return the earnings among it, and the conversions that are under five years old."""
        self.roth, recent = self.roth - amount, 0.0
        for layer in self.roth_layers:
            taken = min(amount, layer[1])
            layer[1], amount = layer[1] - taken, amount - taken
            recent += taken * (year < layer[0] + 5)
        return amount, recent


@dataclass
class Orders:
    """What the plan did in one year. The lists are by person."""

    from_taxable: float
    stocks_sold: float
    from_traditional: list
    converted: list
    from_roth: list
    from_hsa: list
    from_inherited: float
    stocks_in_roth: float  #: These two are the shares in stocks of the accounts that are and are not taxed.
    stocks_in_traditional: float


@dataclass
class Family:
    people: list  #: One who has died is None.
    stocks: float
    stock_basis: float
    bonds: float  #: They hold no gains, because all that they earn is taxed as it comes.
    inherited: float = 0.0
    loss: float = 0.0
    community_property: bool = False
    returns: dict = field(default_factory=dict)  #: By year, the income and whether the return was joint.

    @property
    def living(self):
        return [one for one in self.people if one]

    @property
    def estate(self):
        untaxed = self.inherited + sum(one.traditional + one.hsa for one in self.living)
        return self.stocks + self.bonds + sum(one.roth for one in self.living) + (1 - HEIRS) * untaxed

    def dies(self, k, refund):
        """The survivor takes over every account, and the annuity's refund returns to the IRA."""
        late, heir = self.people[k], self.people[1 - k]
        self.people[k] = None
        heir.traditional += late.traditional + refund * (late.annuity_in_ira + heir.annuity_in_ira)
        heir.roth, heir.hsa = heir.roth + late.roth, heir.hsa + late.hsa
        heir.roth_layers.insert(0, [0, late.roth])
        self.stock_basis += (self.stocks - self.stock_basis) * (1 if self.community_property else 0.5)
        self.loss /= 2

    def required(self, year):
        """Return the RMDs of people who were born after 1959."""
        ages = [year - one.born for one in self.living]
        return sum(
            one.traditional / UNIFORM[age - 75]
            for one, age in zip(self.living, ages, strict=True)
            if age >= 75
        )

    def _trade(self, orders):
        """Return the gains."""
        sold = orders.stocks_sold
        cost = sold * self.stock_basis / self.stocks if sold > 1e-6 else sold
        self.stocks, self.stock_basis = self.stocks - sold, self.stock_basis - cost
        self.bonds += sold - orders.from_taxable
        return sold - cost

    def _withdraw(self, year, orders, medical):
        """Return the income and the penalty."""
        self.inherited -= orders.from_inherited
        income, penalty = orders.from_inherited, 0.0
        for k, one in reversed(list(enumerate(self.people))):  # The second person is the older.
            if not one:
                continue
            early = one.part_before(59.5, year)
            earnings, recent = one.take_from_roth(orders.from_roth[k], year)
            not_medical = max(orders.from_hsa[k] - medical, 0)
            medical -= orders.from_hsa[k] - not_medical
            income += orders.from_traditional[k] + orders.converted[k] + not_medical + earnings * (early > 0)
            penalty += 0.1 * early * (orders.from_traditional[k] + earnings + recent)
            penalty += 0.2 * one.part_before(65, year) * not_medical
            one.traditional -= orders.from_traditional[k] + orders.converted[k]
            one.roth, one.hsa = one.roth + orders.converted[k], one.hsa - orders.from_hsa[k]
            one.roth_layers.append([year, orders.converted[k]])
        return income, penalty

    def _grow(self, orders):
        def growth(share):
            return (1 + INFLATION) * (1 + share * STOCKS + (1 - share) * BONDS)

        self.stock_basis += DIVIDENDS * self.stocks
        self.stocks, self.bonds = self.stocks * growth(1), self.bonds * growth(0)
        self.inherited *= growth(orders.stocks_in_traditional)
        for one in self.living:
            one.traditional *= growth(orders.stocks_in_traditional)
            one.hsa *= growth(orders.stocks_in_traditional)
            one.roth *= growth(orders.stocks_in_roth)

    def live(self, year, orders, pensions, benefits, medical, premium):
        """Go through the year, and return its figures by their names in the ledger."""
        joint, rmd = len(self.living) == 2, self.required(year)
        gains = self._trade(orders)
        income, penalty = self._withdraw(year, orders, medical)
        used = min(self.loss, gains + 3000)
        self.loss, net = self.loss - used, gains - used
        interest, dividends = self.bonds * ((1 + BONDS) * (1 + INFLATION) - 1), DIVIDENDS * self.stocks
        seniors = sum(one.months_before_medicare(year) < 12 for one in self.living)
        parts = pensions + income, interest + min(net, 0), max(net, 0) + dividends, benefits
        tax, agi = federal_tax(year, joint, seniors, *parts)
        self.returns[year] = agi, joint
        past_agi, was_joint = self.returns.get(year - 2, (0, True))
        months = [one.months_before_medicare(year) for one in self.living]
        tier = np.searchsorted(indexed(TIERS[int(was_joint)], year), past_agi)
        own_share = own_share_of_premium(year, len(self.living), sum(parts))
        self._grow(orders)
        return {
            "rmd": rmd,
            "long_term_gains": net,
            "agi": agi,
            "penalty": penalty,
            "federal_tax": tax + penalty,
            "irmaa": sum(1 - one / 12 for one in months) * indexed(SURCHARGES[tier], year),
            "aca_credit": 0 if own_share is None else max(premium - own_share * max(months) / 12, 0),
        }
