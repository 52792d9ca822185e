"""What the search minimises: the LCoH, or minus the NPV."""

from typing import NamedTuple

import numpy as np

from siting.case.model import Case
from siting.costs.annuity import capital_recovery_factor
from siting.costs.lcoh import Option
from siting.finance.accounts import accounts_of
from siting.finance.appraisal import terms_in_use
from siting.finance.from_option import project_of
from siting.routes.lengths import Lengths
from siting.units import Floats


class Objective(NamedTuple):
    """How good an option is, over whatever cells and plants it was priced for."""

    score: Floats
    """Lower is better. It is infinite where the option is infeasible or delivers too little."""
    scale: Floats
    """The size of the costs in the same unit. Tolerances are shares of this, since an NPV may be near zero."""


@np.errstate(invalid="ignore", divide="ignore")
def objective_of(case: Case, option: Option, lengths: Lengths) -> Objective:
    """Return the objective that `sizing.objective` names."""
    sizing = case.sizing
    lcoh, totals = option.evaluate(lengths)
    if sizing.objective == "lcoh":
        score = lcoh
        scale = np.abs(lcoh)
    else:
        present_value_factor = 1 / capital_recovery_factor(option.values["wacc"], case.finance.years)
        scale = np.abs(totals.eur_per_year) * present_value_factor
        if terms_in_use(case.finance):
            score = -accounts_of(project_of(option, lengths, case.finance)).npv_eur
        else:  # Without tax, grants and the like, the NPV has this closed form.
            score = np.asarray(totals.eur_per_year - totals.revenue_eur_per_year) * present_value_factor
    is_feasible = np.isfinite(lcoh) & (totals.delivered_kg_per_year >= sizing.min_delivery_kg_per_year)
    return Objective(np.where(is_feasible, score, np.inf), scale)
