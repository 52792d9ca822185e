"""An annuity loan, drawn in year 0. Nominal."""

import numpy as np

from siting.case.sections.decision import Finance
from siting.costs.annuity import capital_recovery_factor
from siting.units import Floats


def loan_of_one_euro(finance: Finance) -> tuple[Floats, Floats]:
    """Interest and repayment by year from 0. In the years of grace only interest is paid."""
    year, per_year = np.arange(finance.last_year + 1), finance.debt_payments_per_year
    grace, term = finance.grace_years, finance.term_years
    if not finance.debt_share:
        return np.zeros(len(year)), np.zeros(len(year))
    rate, instalments = finance.debt_rate / per_year, (term - grace) * per_year
    instalment = capital_recovery_factor(rate, instalments)
    left = instalments - np.clip(year - grace, 0, term - grace) * per_year
    owed = np.where(left > 0, instalment / capital_recovery_factor(rate, np.maximum(left, 1)), 0)
    repayment = -np.diff(owed, prepend=owed[0])
    service = np.where(year > grace, per_year * instalment, finance.debt_rate) * (year > 0) * (year <= term)
    return service - repayment, repayment
