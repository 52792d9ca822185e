"""The formulas, by column or by name. A test recalculates them in LibreOffice and holds them to the engine.

`[x]` is column x in the same row, `[x-]` in the row above (0 in the first), `[x+]` in the row below, `[x:]` the
whole column, and `[x:-]` and `[x+:]` that without its last or its first row. Any other word is a named cell.
"""

from siting.finance.accounts import NEWTON_STEPS
from siting.finance.appraisal import HALVINGS


def _from_operating_years(column: str) -> str:
    """Return the formula that moves a column by operating year to the years of the cash flow, after construction."""

    def of(delay: str) -> str:
        return f"SUMIF([operating_year:],[year]-{delay},[{column}:])"

    return f"((1-MOD(delay,1))*{of('INT(delay)')}+MOD(delay,1)*{of('INT(delay)-1')})"


def _running(years: str) -> str:
    """Return the formula for the share of a row's year that falls within the first `years` of operation."""
    return f"(MEDIAN(0,[year]-delay,{years})-MEDIAN(0,[year]-1-delay,{years}))"


def _tax(taxed: str) -> str:
    """Return the formula for a year's tax, from a column of the highest profit to date."""
    return f"-tax_rate*([{taxed}]-[{taxed}-])"


def _present(column: str) -> str:
    """Return the formula for the present value of a nominal column."""
    return f"SUMPRODUCT([{column}:],[discount_factor:])"


CASH_FLOW = {
    "investment_eur": "IF([year]=0,-investment,0)",
    "replacement_eur": "-SUMIF([paid_in_year:],[year],[real_paid_eur:])*[price_index]",
    "operating_eur": "-(SUM([opex_eur_per_year:])+land_rent_eur_per_year+insurance_share*investment)"
    "*[running_share]*[price_index]",
    "residual_eur": "IF([year]=last_year,residual_at_end*[price_index],0)",
    "revenue_eur": f"IF(is_priced,{_from_operating_years('real_sales_eur')},break_even*[delivered_kg])*[price_index]",
    "net_eur": "[investment_eur]+[replacement_eur]+[operating_eur]+[residual_eur]+[revenue_eur]",
    "grant_eur": "-grant_share*[investment_eur]",
    "premium_eur": f"premium_eur_per_kg*{_from_operating_years('premium_kg')}",
    "tax_without_debt_eur": _tax("taxed_project"),
    "project_eur": "[net_eur]+[grant_eur]+[premium_eur]+[tax_without_debt_eur]",
    "loan_eur": "IF([year]=0,debt,0)",
    "interest_eur": "-debt*[unit_interest]",
    "repayment_eur": "-debt*[unit_repayment]",
    "tax_saved_by_debt_eur": f"{_tax('taxed_equity')}-[tax_without_debt_eur]",
    "equity_eur": "[project_eur]+[loan_eur]+[interest_eur]+[repayment_eur]+[tax_saved_by_debt_eur]",
    "dscr": f'IF([unit_due]>0,([earnings]{_tax("taxed_cover")})/(debt*[unit_due]),"")',
    "depreciation_eur": "[written_off-]-[written_off]",
    "price_index": "(1+inflation)^[year]",
    "real_project_eur": "[project_eur]/[price_index]",
    "real_equity_eur": "[equity_eur]/[price_index]",
}

COMPONENT = {
    "lives": "ROUNDUP(years/[lifetime_years]-1E-9,0)",
    "annuity_eur": "PMT(wacc,[lifetime_years],-[capex_eur]-SUMIF([component_number:],[number],[first_life_eur:]))",
    "real_value_at_end_eur": "PV(wacc,MAX([lives]*[lifetime_years]-years,1E-12),-[annuity_eur])",
}

PURCHASE = {
    "time_years": "[life]*INDEX([lifetime_years:],[component_number])+[year_in_life]",
    "paid_in_year": "IF([time_years]>years+1E-9,-1,MIN(ROUNDUP([time_years]+delay-1E-9,0),last_year))",
    "real_paid_eur": "IF([life]<INDEX([lives:],[component_number]),[price_eur],0)"
    "*(1+wacc)^(IF([paid_in_year]<0,last_year,[paid_in_year])-[time_years]-delay)",
    "first_life_eur": "IF([life]=0,[price_eur]/(1+wacc)^[year_in_life],0)",
}

WORKINGS = {
    "running_share": _running("years"),
    "delivered_kg": _from_operating_years("sold_kg"),
    "discount_factor": "1/((1+wacc)^[year]*[price_index])",
    "earnings": "[revenue_eur]+[premium_eur]+[operating_eur]",
    "written_off": "IF([year]>=last_year,funded-SUM([replacement_eur:]),[written_off-]"
    f"+(funded*{_running('depreciation_years')}"
    '-SUMIFS([replacement_eur:],[year:],">"&([year]-depreciation_years),[year:],"<="&[year]))/depreciation_years)',
    "unit_owed": "IF(AND(debt_share>0,[year]<term),"
    "PV(debt_rate/debt_payments_per_year,(term-MAX([year],grace))*debt_payments_per_year,-instalment),0)",
    "unit_repayment": "IF([year]=0,0,[unit_owed-]-[unit_owed])",
    "unit_interest": "IF([year]>term,0,IF([year]>grace,debt_payments_per_year*instalment-[unit_repayment],"
    "debt_rate*[unit_owed-]))",
    "unit_due": "([unit_interest]+[unit_repayment])*[running_share]",
    "unit_interest_to_date": "[unit_interest_to_date-]+[unit_interest]",
    "profit_to_date": "[profit_to_date-]+[earnings]+[depreciation_eur]",
    "taxed_project": "MAX([taxed_project-],[profit_to_date]+[residual_eur])",
    "taxed_equity": "MAX([taxed_equity-],[profit_to_date]+[residual_eur]-debt*[unit_interest_to_date])",
    "taxed_cover": "MAX([taxed_cover-],[profit_to_date]-debt*[unit_interest_to_date])",
    "taxed_bare": "MAX([taxed_bare-],[profit_to_date])",
    "bare": f"[project_eur]-[residual_eur]-[tax_without_debt_eur]{_tax('taxed_bare')}",
    "real_balance": "[real_balance-]+[bare]/[price_index]",
    "dscr_after_replacements": 'IF([unit_due]>0,[dscr]+[replacement_eur]/(debt*[unit_due]),"")',
    "forgone": "(wind_market_eur_per_year-wind_cost_eur_per_year)*[running_share]*[price_index]",
    "forgone_to_date": "[forgone_to_date-]+[forgone]",
    "taxed_farm": "MAX([taxed_farm-],[profit_to_date]+[residual_eur]-[forgone_to_date])",
    "farm": f"[project_eur]-[forgone]-[tax_without_debt_eur]{_tax('taxed_farm')}",
    "unsold": "[investment_eur]+[grant_eur]+[replacement_eur]+[operating_eur]+[residual_eur]+[premium_eur]",
    "unsold_to_date": "[unsold_to_date-]+[premium_eur]+[operating_eur]+[depreciation_eur]+[residual_eur]",
    "sold": "[delivered_kg]*[price_index]",
    "sold_to_date": "[sold_to_date-]+[sold]",
    "tax_weight": "tax_rate*([discount_factor]-[discount_factor+])",
}

RATES = {
    f"{whose}_npv_eur": f"NPV([real_rate],[real_{whose}_eur:])*(1+[real_rate])"
    for whose in ("project", "equity")
}

NAMED = {
    "delay": "construction_months/12",
    "last_year": "ROUNDUP(years+delay,0)",
    "term": "IF(ISNUMBER(debt_years),debt_years,years+INT(delay))",
    "grace": "IF(ISNUMBER(debt_grace_years),debt_grace_years,ROUNDUP(delay,0))",
    "instalment": "IF(debt_share>0,PMT(debt_rate/debt_payments_per_year,(term-grace)*debt_payments_per_year,-1),0)",
    "investment": "SUM([capex_eur:])*(1+contingency_share)",
    "funded": "investment*(1-grant_share)",
    "debt": "debt_share*funded",
    "residual_at_end": "residual_value*(SUM([real_value_at_end_eur:])*(1+wacc)^(last_year-years-delay)"
    "-SUMIF([paid_in_year:],-1,[real_paid_eur:]))",
    "last_year_in_red": "SUMPRODUCT(MAX(([real_balance:]<0)*[year:]))",
    "fault": 'IF(last_year>MAX([year:]),"More years than the sheets have rows: run the case with them",'
    'IF(SUMPRODUCT(--([lives:]>[lives_listed:]))>0,"A lifetime is too short for the sheet Purchases: run the case with it",'
    'IF(OR(years<1,MOD(years,1)+MOD(depreciation_years,1)+MOD(term,1)+MOD(grace,1)>0),"Years must be whole numbers",'
    'IF(AND(debt_share>0,OR(term>years+delay,term<=MAX(grace,INT(delay)))),"The loan must end within operation, and after the grace",'
    "IF(OR(MAX(tax_rate,debt_share,grant_share,wacc,inflation,debt_rate)>=1,MIN(tax_rate,debt_share,grant_share,wacc,inflation)<0),"
    '"A share or rate lies outside 0 to 100 %","")))))',
    "break_even": f"price_{NEWTON_STEPS}",
    "price_0": f"-{_present('unsold')}/{_present('sold')}",
    "debt_0": "0",
}

# A spreadsheet has no loop, so each step of the two searches is a column and a named cell.
for _step in range(NEWTON_STEPS):
    _profit = f"[unsold_to_date]+price_{_step}*[sold_to_date]"
    WORKINGS[f"price_{_step}_taxed"] = f"MAX([price_{_step}_taxed-],{_profit})"
    WORKINGS[f"price_{_step}_slope"] = (
        f"IF({_profit}>[price_{_step}_taxed-],[sold_to_date],[price_{_step}_slope-])"
    )
    NAMED[f"price_{_step + 1}"] = (
        f"price_{_step}-({_present('unsold')}+price_{_step}*{_present('sold')}"
        f"-SUMPRODUCT([tax_weight:],[price_{_step}_taxed:]))"
        f"/({_present('sold')}-SUMPRODUCT([tax_weight:],[price_{_step}_slope:]))"
    )
for _step in range(HALVINGS):
    _tried = f"(debt_{_step}+funded/2^{_step + 1})"
    _taxed = f"debt_{_step}_taxed"
    WORKINGS[_taxed] = f"MAX([{_taxed}-],[profit_to_date]-{_tried}*[unit_interest_to_date])"
    NAMED[f"debt_{_step + 1}"] = (
        f"IF(SUMPRODUCT(([unit_due+:]>0)*([earnings+:]-tax_rate*([{_taxed}+:]-[{_taxed}:-])"
        f"<target_dscr*{_tried}*[unit_due+:]))=0,{_tried},debt_{_step})"
    )


def _priced(formula: str) -> str:
    return f'IF(is_priced,{formula},"needs a price")'


def _with_debt(formula: str) -> str:
    return _priced(f'IF(debt>0,{formula},"no debt")')


def _irr(whose: str, to_nominal: str = "") -> str:
    """Return the formula for the IRR of the project or of the equity.

    A spreadsheet's IRR may end on any root, even one below −100 %. So it is started just under the highest root.
    """
    start = f"SUMPRODUCT(MAX(([{whose}_npv_eur:]>0)*(1+[real_rate:])))"
    return _priced(f'IF({start}=0,"none",(1+IRR([real_{whose}_eur:],{start}-1)){to_nominal}-1)')


_BALANCE = "INDEX([real_balance:],last_year_in_red+{})"
RESULTS = {
    "break_even_eur_per_kg": "break_even",
    "npv_eur": _priced(_present("project_eur")),
    "residual_value_eur": f"{_present('project_eur')}-{_present('bare')}",
    "irr": _irr("project"),
    "irr_nominal": _irr("project", "*(1+inflation)"),
    "payback_years": _priced(
        f'IF(last_year_in_red>=last_year,"none",'
        f"last_year_in_red-{_BALANCE.format(1)}/({_BALANCE.format(2)}-{_BALANCE.format(1)}))"
    ),
    "investment_eur": "investment",
    "grant_eur": "investment*grant_share",
    "debt_eur": "debt",
    "equity_irr": _irr("equity"),
    "equity_irr_nominal": _irr("equity", "*(1+inflation)"),
    "min_dscr": _with_debt("MIN([dscr:])"),
    "mean_dscr": _with_debt("AVERAGE([dscr:])"),
    "min_dscr_after_replacements": _with_debt("MIN([dscr_after_replacements:])"),
    "debt_capacity_eur": _with_debt(f"debt_{HALVINGS}"),
    "farm_gain_eur": _priced(_present("farm")),
}
