import csv
import enum
from configparser import ConfigParser
from dataclasses import dataclass
from pathlib import Path


class RecipeError(ValueError):
    """The recipe cannot be brewed as it is written."""


class Kind(enum.Enum):
    MALT = "malt"
    HOP = "hop"


@dataclass(frozen=True)
class Addition:
    kind: Kind
    name: str
    grams: float
    strength: float

    def __post_init__(self) -> None:
        if self.grams <= 0:
            raise RecipeError(f"{self.name}: the weight must be positive, not {self.grams}")


@dataclass
class Recipe:
    name: str
    litres: float
    attenuation: float
    additions: list[Addition]

    @classmethod
    def load(cls, name: str) -> "Recipe":
        book = ConfigParser()
        book.read_string(Path("book", "recipes.ini").read_text(encoding="utf-8"))
        with Path("book", name).with_suffix(".csv").open(newline="") as sheet:
            additions = [
                Addition(Kind(row["kind"]), row["name"], float(row["grams"]), float(row["strength"]))
                for row in csv.DictReader(sheet)
            ]
        return cls(name, book.getfloat(name, "litres"), book.getfloat(name, "attenuation"), additions)

    def of_kind(self, kind: Kind) -> list[Addition]:
        if not (found := [addition for addition in self.additions if addition.kind is kind]):
            raise RecipeError(f"{self.name} has nothing of kind {kind}")
        return found
