"""One of a chain's combinations."""

from dataclasses import dataclass

from siting.studies.model import Study
from siting.studies.tables import Chain, Generator, Order, Store

WORDS = {
    "pem": "PEM",
    "alkaline": "alkaline",
    "solid_oxide": "solid oxide",
    "dedicated": "dedicated",
    "hydrogen_first": "hydrogen first",
    "electricity_first": "electricity first",
    "cavern": "salt cavern",
    "tank": "tank",
    "gas_turbine": "gas turbine",
    "fuel_cell": "fuel cell",
}


@dataclass(frozen=True)
class Combination:
    chain: Chain
    technology: str
    strategy: Order
    storage: Store
    generator: Generator
    is_bought: bool
    """Whether the source is bought power, and not a wind farm."""

    @property
    def label(self) -> str:
        """The chain's name, and what sets this option apart from its others."""
        keys = ("technology", "strategy", "storage", "generator")
        chosen = (getattr(self, key) for key in keys if len(getattr(self.chain, key)) > 1)
        return ", ".join([self.chain.name, *(WORDS[word] for word in chosen if word != "none")])

    @property
    def has_electrolyser(self) -> bool:
        return self.chain.placement != "none"

    @property
    def pipes_hydrogen(self) -> bool:
        return self.chain.placement in ("turbine", "hub")

    @property
    def is_at_sea(self) -> bool:
        """Of the electrolyser."""
        return self.chain.placement == "turbine" or (self.pipes_hydrogen and self.chain.hub != "none")

    @property
    def is_buffer(self) -> bool:
        """A cable for bought power with a hydrogen store behind it, through which only a part passes."""
        return self.is_bought and self.chain.placement == "far_end" and self.generator != "none"

    @property
    def sells_hydrogen(self) -> bool:
        return self.has_electrolyser and self.generator == "none"

    @property
    def passes_power_on(self) -> bool:
        """Whether electricity that the electrolyser leaves reaches the customer."""
        return self.strategy != "dedicated" or not self.has_electrolyser or self.is_buffer


def combinations_of(study: Study) -> list[Combination]:
    return [
        Combination(chain, *combination, is_bought=study.source == "bought")
        for chain in study.chains
        for combination in chain.combinations()
    ]
