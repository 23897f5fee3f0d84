"""Record the annuity that was bought last year, and bring the terms of any other up to date."""

from typing import NamedTuple

from outlive.core.errors import error_at
from outlive.household.checkup.last_plan import AdvisedAnnuity, LastPlan
from outlive.household.checkup.news import News, Notes
from outlive.household.evaluate.ledger import ledger
from outlive.household.model.build import Model, build_model
from outlive.household.optimize.after_tax import paying_accounts
from outlive.household.optimize.strategy import Choice, fit
from outlive.household.report.phrases import at_age
from outlive.household.schema.accounts import AccountKind
from outlive.household.schema.annuity import AnnuityTerms, OwnedAnnuity
from outlive.household.schema.household import Household
from outlive.pages.words import dollars, listed


class Contract(NamedTuple):
    account: AccountKind | None
    owner: int
    premium: float


def premium_paid(last: LastPlan, news: News) -> float:
    return last.premium if news.annuity is None else news.annuity


def _advised_terms(household: Household, advised: AdvisedAnnuity | None) -> AnnuityTerms:
    """Return the household's own terms from which the advised annuity came."""
    if advised is None:
        return household.annuities[0]

    def likeness(terms: AnnuityTerms) -> int:
        return sum(
            getattr(terms, key) == getattr(advised, key) for key in ("name", "payout", "increase", "indexed")
        )

    return max(household.annuities, key=likeness)


def _bought_terms(last: LastPlan, news: News, premium: float) -> AnnuityTerms:
    advised = last.advice.annuity_choice if last.advice.annuity else None
    changes: dict[str, object] = {"buy_at": None, "max_share": 1.0}
    if advised:
        changes |= advised.model_dump(include={"payout", "increase", "indexed", "from_age", "account"})
        changes["account"] = advised.account or "best"
    if news.annuity_payments:
        changes["payout"] = news.annuity_payments / premium
    elif not advised:
        reason = "last year's plan advised no annuity then, so its payments are not known. Give a year's"
        raise error_at(("annuity_payments",), reason)
    if news.annuity_account:
        changes["account"] = news.annuity_account
    elif not advised and last.household.taxes:
        raise error_at(("annuity_account",), "which account paid for it? Give taxable, traditional or roth")
    return _advised_terms(last.household, advised).model_copy(update=changes)


def _contracts(model: Model, premium: float) -> list[Contract]:
    """Divide the premium among the accounts as a plan does. What they may not hold is taxed money."""
    offer = model.offers[0]
    if not model.household.taxes:
        return [Contract(None, offer.owner, premium)]
    choice = Choice(model.usual_claims, premium=premium, account=paying_accounts(model, 0)[0])
    shares = ledger(model, fit(model, choice)).books.opening[0].annuity_shares
    contracts = [
        Contract(row.kind, row.owner if r else offer.owner, premium * shares[r])  # type: ignore[arg-type]
        for r, row in enumerate(model.household.rows)
    ]
    return [one for one in contracts if one.premium >= 1]


def _owned(model: Model, contract: Contract) -> OwnedAnnuity:
    household, offer = model.household, model.offers[0]
    account, owner, premium = contract
    keys = {
        "name": offer.terms.name or f"Annuity of {household.year}",
        "amount": f"{round(premium * offer.payout)}/year",
        "premium": round(premium),
        "bought": household.year,
        "account": account,
        "from_age": household.ages[owner] + offer.start if offer.start else None,
        "indexed": offer.terms.indexed or None,
        "increase": offer.terms.increase or None,
    }
    if household.couple:
        keys |= {"owner": household.people[owner].name or str(owner + 1), "survivor": offer.survivor}
    return OwnedAnnuity.model_validate({key: value for key, value in keys.items() if value is not None})


def with_purchase(household: Household, last: LastPlan, news: News, notes: Notes) -> Household:
    """Add the annuity that was bought to those that the household owns."""
    if not (premium := premium_paid(last, news)):
        if news.annuity_payments or news.annuity_account:
            raise error_at(("annuity",), "how much was paid for the annuity? Give its premium")
        if last.premium:
            notes.updated.append(f"You did not buy the annuity of {dollars(last.premium)}.")
        return household
    if premium > household.total_savings:
        reason = (
            f"this is more than last year's savings, {dollars(household.total_savings)}. Give the premium"
        )
        raise error_at(("annuity",), reason)
    if news.annuity_account and not household.taxes:
        raise error_at(("annuity_account",), "last year's plan had no accounts after tax. Remove this")
    terms = _bought_terms(last, news, premium)
    model = build_model(last.household.model_copy(update={"annuity": terms}))
    owned = [_owned(model, contract) for contract in _contracts(model, premium)]

    offer = model.offers[0]
    paid_from = (
        f" of {listed(dict.fromkeys(str(one.account) for one in owned))} money" if household.taxes else ""
    )
    start = (
        f", starting {at_age(household, offer.owner_age(offer.start), offer.owner)}" if offer.start else ""
    )
    bought = f"You put {dollars(premium)}{paid_from} into an annuity"
    pays = f"pays {dollars(premium * offer.payout)} a year{start}"
    if news.annuity_payments:
        notes.updated.append(f"{bought}, which {pays}.")
    else:
        notes.assumed.append(f"{bought}{', as advised' * (news.annuity is None)}, and it {pays}.")
    if terms.guaranteed_years or terms.cash_refund:
        notes.updated.append("What that annuity would pay your heirs is no longer counted.")
    notes.updated.append(
        "Another annuity is advised only if your limit on the risk needs one. To weigh one on its merits,"
        " remove `only_if_needed` under `annuity`."
    )
    others = [one.model_copy(update={"only_if_needed": True}) for one in household.annuities]
    return with_terms(household, others).model_copy(
        update={"annuities_owned": [*household.annuities_owned, *owned]}
    )


def with_terms(household: Household, terms: list[AnnuityTerms]) -> Household:
    return household.model_copy(
        update={"annuity": terms if isinstance(household.annuity, list) else terms[0]}
    )


def _a_year_on(terms: AnnuityTerms, age: int, notes: Notes) -> AnnuityTerms:
    """Drop what no longer holds of an annuity that could have been bought at that age."""
    if (terms.buy_at or 0) > age:
        return terms
    lapsed = ["buy_at"] if (terms.from_age or 0) > age + 1 else ["buy_at", "from_age"]
    if terms.payout and (terms.from_age or 0) > age:
        lapsed.append("payout")
        notes.updated.append(
            "Your quote for a deferred annuity has lapsed, because a shorter wait pays less. An estimate"
            " takes its place."
        )
    elif terms.payout and not terms.only_if_needed:
        notes.assumed.append(f"Your quote of {terms.payout:.2%} still stands. Get a new one before you buy.")
    return terms.model_copy(update=dict.fromkeys(lapsed))


def with_terms_a_year_on(household: Household, last: LastPlan, news: News, notes: Notes) -> Household:
    """If the advice was to wait, keep its age, since a search would always find a later one to wait for."""
    terms = [
        _a_year_on(one, household.ages[household.person(one.owner)], notes) for one in household.annuities
    ]
    advised, first = last.advice.annuity_choice, terms[0]
    waits = not (last.advice.annuity or premium_paid(last, news) or news.died)
    if advised and waits and len(terms) == 1 and not first.buy_at:
        when = at_age(household, advised.buy_at, household.person(first.owner))
        notes.updated.append(f"An annuity is still weighed for a purchase {when}, which is now its `buy_at`.")
        terms = [first.model_copy(update={"buy_at": advised.buy_at})]
    return with_terms(household, terms)
