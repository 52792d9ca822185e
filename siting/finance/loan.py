"""An annuity loan in nominal euros, which is drawn in year 0."""

import numpy as np

from siting.case.sections.decision import Finance
from siting.costs.annuity import capital_recovery_factor
from siting.units import Floats


def loan_of_one_euro(finance: Finance) -> tuple[Floats, Floats]:
    """Return the interest and the repayment on 1 €, by year from 0. In the years of grace only interest is paid."""
    year = np.arange(finance.last_year + 1)
    per_year = finance.debt_payments_per_year
    grace = finance.grace_years
    term = finance.term_years
    if not finance.debt_share:
        return np.zeros(len(year)), np.zeros(len(year))
    rate = finance.debt_rate / per_year
    instalments = (term - grace) * per_year
    instalment = capital_recovery_factor(rate, instalments)
    instalments_left = instalments - np.clip(year - grace, 0, term - grace) * per_year
    owed = np.where(
        instalments_left > 0, instalment / capital_recovery_factor(rate, np.maximum(instalments_left, 1)), 0
    )
    repayment = -np.diff(owed, prepend=owed[0])
    is_in_term = (year > 0) & (year <= term)
    service = np.where(year > grace, per_year * instalment, finance.debt_rate) * is_in_term
    return service - repayment, repayment
