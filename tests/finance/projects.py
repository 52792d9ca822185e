"""What the finance tests share."""

from siting.case.sections.decision import Finance
from siting.costs.annuity import Cost
from siting.finance.project import Project, Sale

COSTS = [
    ("electrolyser", Cost(7e6, 2.5e5, 20)),
    ("stack_replacement", Cost(lifetime_years=20, replacements=((9, 1.2e6),))),
    ("electricity", Cost(opex_eur_per_year=1.3e6)),
]
FINANCED = {
    "construction_months": 18,
    "contingency_share": 0.1,
    "land_rent_eur_per_year": 20_000,
    "insurance_share": 0.005,
    "inflation": 0.02,
    "tax_rate": 0.3,
    "debt_share": 0.6,
    "debt_years": 12,
    "grant_share": 0.2,
    "premium_eur_per_kg": 0.5,
    "premium_years": 10,
}


def project(price=6.0, costs=COSTS, kg=4.5e5, wacc=0.07, **keys):
    return Project(costs, [Sale(kg, price)], wacc, Finance(**keys))
