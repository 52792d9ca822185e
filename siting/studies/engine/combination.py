"""The combinations of technology, strategy, store and generator that a study prices."""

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
    """A chain with one choice from each of its lists."""

    chain: Chain
    technology: str
    strategy: Order
    storage: Store
    generator: Generator
    is_bought: bool
    """Whether the source is bought power, and not a wind farm."""

    @property
    def label(self) -> str:
        """Return the chain's name, followed by the choices that set this combination apart from its others."""
        keys = ("technology", "strategy", "storage", "generator")
        chosen = (getattr(self, key) for key in keys if len(getattr(self.chain, key)) > 1)
        return ", ".join([self.chain.name, *(WORDS[word] for word in chosen if word != "none")])

    @property
    def has_electrolyser(self) -> bool:
        """Return whether the chain makes hydrogen at all."""
        return self.chain.placement != "none"

    @property
    def pipes_hydrogen(self) -> bool:
        """Return whether hydrogen is made at the source and travels to the far end by pipeline."""
        return self.chain.placement in ("turbine", "hub")

    @property
    def is_at_sea(self) -> bool:
        """Return whether the electrolyser stands at sea: in the turbines, or on a platform or island."""
        return self.chain.placement == "turbine" or (self.pipes_hydrogen and self.chain.hub != "none")

    @property
    def is_buffer(self) -> bool:
        """Return whether bought power comes by cable, and only a part of it passes through a hydrogen store."""
        return self.is_bought and self.chain.placement == "far_end" and self.generator != "none"

    @property
    def sells_hydrogen(self) -> bool:
        """Return whether hydrogen is a product, and is not turned back into electricity."""
        return self.has_electrolyser and self.generator == "none"

    @property
    def passes_power_on(self) -> bool:
        """Return whether electricity that the electrolyser does not take reaches the customer."""
        return self.strategy != "dedicated" or not self.has_electrolyser or self.is_buffer


def combinations_of(study: Study) -> list[Combination]:
    """Return every combination of every chain, in the study's order."""
    return [
        Combination(chain, *combination, is_bought=study.source == "bought")
        for chain in study.chains
        for combination in chain.combinations()
    ]
