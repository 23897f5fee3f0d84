"""The advice on an annuity, in words."""

import numpy as np

from outlive.household.report import tax_text
from outlive.household.report.phrases import Bullet, annuity_label, annuity_terms, at_age
from outlive.household.result import Headline, Offer
from outlive.pages.words import about, dollars


def _name(offer: Offer) -> str:
    return f" ({offer.terms.name})" if offer.quoted and offer.terms.name else ""


def _why_none(plan: Headline) -> str:
    offer = plan.advice.offer
    if not any(terms.max_share for terms in plan.household.annuities):
        return "You ruled one out."
    if not plan.annuities_weighed:
        return "Your savings are too small for one."
    aim = (
        "be clearly better than buying none"
        if plan.advice.meets_risk
        else "make a shortage both rarer and smaller"
    )
    which = (
        f"None of the {plan.annuities_weighed} that were compared would"
        if plan.annuities_weighed > 1
        else "It would not"
    )
    price = (
        f"An annuity ({annuity_label(offer).lower()}) pays about {offer.payout:.1%} of its premium a year."
    )
    if offer.quoted:
        price = f"Your quote{_name(offer)} pays {offer.payout:.2%} of its premium a year."
    if plan.break_even_payout:
        price += f" It would have to pay about {plan.break_even_payout:.1%} to be worth buying."
    return price if plan.break_even_payout and plan.annuities_weighed == 1 else f"{price} {which} {aim}."


def advice(plan: Headline) -> Bullet:
    household, offer, premium = plan.household, plan.advice.offer, plan.advice.premium
    if not premium:
        return "Buy no annuity.", _why_none(plan)
    price = f"{'your quote' if offer.quoted else 'an estimated payout'} of {offer.payout:.2%}{_name(offer)}"
    lead = f"Put {dollars(premium)} into an annuity."
    sentences = [
        f"At {price}, it pays {about(premium * offer.payout)} a year.",
        annuity_terms(household, offer),
    ]
    if offer.purchase:
        when = at_age(household, offer.owner_age(offer.purchase), offer.owner)
        lead = f"Buy no annuity yet, and look again {when}."
        who = "you are both alive and" if household.couple else "you"
        least = dollars(plan.advice.savings_to_buy)
        sentences.insert(
            0, f"If {who} have at least {least} then, the plan puts {dollars(premium)} into one."
        )
    gain = plan.advice.chosen.gain_over(plan.advice.outcomes["no_annuity"])
    if gain == np.inf:
        sentences.append("Without an annuity, even twice your savings would not do as well.")
    elif gain > 0:
        sentences.append(f"Compared with buying none, that is worth about {about(gain, 2)} more in savings.")
    if plan.break_even_payout:
        sentences.append(f"It is not worth buying if it pays less than about {plan.break_even_payout:.1%}.")
    if household.taxes:
        sentences += tax_text.annuity_funding(plan)
    if plan.advice.premium_now > household.total_savings / 2:
        share = (
            f"It takes {premium / household.total_savings:.0%} of your savings, which you cannot get back."
        )
        sentences += [share, "To limit that, set max_share."]
    if not plan.advice.meets_risk:
        sentences.append("An annuity cannot be undone, so plan again with lower spending before you buy.")
    elif not offer.quoted and not offer.purchase:
        sentences.append("Get a real quote first.")
    return lead, " ".join(sentences)
