"""Published logits, written as formulas: the examples of Biogeme, Larch, logitr and mlogit."""

import os
import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from klrbench import FittedModel, Survey
from klrbench.errors import DataUnavailableError


@cache
def swissmetro() -> Survey:
    """Biogeme's rows, with each answer on its own."""
    whole = {"recode": None, "group": None, "panel": False, "test_fraction": 0}
    return Survey.named("swissmetro", keep="PURPOSE in (1, 3) and CHOICE != 0", **whole)


@cache
def mtc() -> Survey:
    return Survey.named("mtc", test_fraction=0)


@cache
def yogurt() -> Survey:
    return Survey.named("yogurt", test_fraction=0)


@cache
def cars_us() -> Survey:
    return Survey.named("cars_us", test_fraction=0, weight=None)


@cache
def games() -> Survey:
    path = Path(os.environ.get("KLRBENCH_DATA", "data"), "Game2.csv")
    if not path.is_file():
        raise DataUnavailableError(f"There is no {path}, which is data/Game2.rda of R's mlogit.")
    long = {"case": "chid", "alternative": "platform", "ranked": True, "test_fraction": 0}
    return Survey(path, choice="ch", **long)  # type: ignore[arg-type]


class Example(NamedTuple):
    survey: Callable[[], Survey]
    options: dict[str, Any]

    def fit(self, **more: Any) -> FittedModel:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are in its `warnings`
            return self.survey().fit("logit", **self.options | more)


def _example(survey: Callable[[], Survey], utility: dict[str, str], **options: Any) -> Example:
    """Every name that begins as a parameter's does is one, with no start."""
    words = " ".join([*utility.values(), options.get("scale", "")]).translate(_PUNCTUATION).split()
    parameters = dict.fromkeys(word for word in words if word.startswith(("asc_", "b_")))
    parameters |= options.pop("parameters", {})
    return Example(survey, {"utility": utility, "parameters": parameters} | options)


_PUNCTUATION = str.maketrans("(),", "   ")
_COST = "b_cost * cost / 100"
_BASE = {"*": f"b_time * time / 100 + {_COST}", "train": "asc_train", "car": "asc_car"}
_PIECES = "b_1 * min(time, 90) + b_2 * piecewise(time, 90, 180) + b_3 * max(time - 180, 0)"
_CROSSED = {
    "nests": {
        "existing": {"train": "alpha", "car": 1},
        "public": {"train": "1 - alpha", "swissmetro": 1},
    },
    "parameters": {"alpha": None},
}
_SPECIFIC = {
    "*": _COST,
    "train": "asc_train + b_time_train * time / 100 + b_headway_train * headway + b_ga_train * GA",
    "swissmetro": "b_time_metro * time / 100 + b_headway_metro * headway + b_ga_metro * GA",
    "car": "asc_car + b_time_car * time / 100",
}
_SHARED = {name: {"shared": True} for name in ("asc_train", "asc_car", "b_cost")}

_MODES = ["share2", "share3", "transit", "bike", "walk"]
_FIRST = {mode: f"asc_{mode} + b_income_{mode} * hhinc" for mode in _MODES}
_MOTORISED = "b_motorised * tottime + b_outside * ovtt / dist"
_17 = {"*": "b_cost * totcost / hhinc", "drive": _MOTORISED} | {
    mode: f"asc_{mode} + b_centre_{mode} * (wkccbd + wknccbd) + b_density_{mode} * wkempden + "
    + (f"b_vehicles_share * vehbywrk + {_MOTORISED}" if "share" in mode else "")
    + ("" if "share" in mode else f"b_vehicles_{mode} * vehbywrk + b_income_{mode} * hhinc + ")
    + {"transit": _MOTORISED, "bike": "b_other * tottime", "walk": "b_other * tottime"}.get(
        mode, ""
    )
    for mode in _MODES
}
_OTHER = {"other": ["bike", "walk"]}

_BRANDS = ["hiland", "weight", "yoplait"]
_CARS = "hev phev10 phev20 phev40 bev75 bev100 bev150 phevFastcharge bevFastcharge opCost accelTime"
_CARS += " american japanese chinese skorean"
_PLATFORMS = ["GameBoy", "GameCube", "PlayStation", "PSPortable", "Xbox"]

EXAMPLES = {
    "base": _example(swissmetro, _BASE),
    "wtp space": _example(swissmetro, _BASE | {"*": "b_cost * (b_value * time + cost) / 100"}),
    "scale": _example(swissmetro, _BASE, scale="1 + (b_scale - 1) * (GROUP == 3)"),
    "box-cox": _example(
        swissmetro, _BASE | {"*": f"b_time * boxcox(time / 100, b_power) + {_COST}"}
    ),
    "piecewise": _example(swissmetro, _BASE | {"*": f"({_PIECES}) / 100 + {_COST}"}),
    "nested": _example(swissmetro, _BASE, nests={"existing": ["train", "car"]}),
    "cross-nested": _example(swissmetro, _BASE, **_CROSSED),
    "cross-nested, specific": _example(swissmetro, _SPECIFIC, **_CROSSED),
    "classes": _example(
        swissmetro, _BASE, classes=2, parameters=_SHARED | {"b_time": {"fixed": [0, None]}}
    ),
    **{
        kind: _example(swissmetro, _BASE, random={"b_time": kind})
        for kind in ("normal", "lognormal", "uniform", "triangular")
    },
    "mtc 1": _example(mtc, _FIRST | {"*": "b_time * tottime + b_cost * totcost"}),
    "mtc 30": _example(
        mtc,
        _FIRST | {"*": "b_time * tottime + (3 * b_time + b_gap) * totcost"},
        parameters={"b_gap": {"upper": 0}},
    ),
    "mtc 17": _example(mtc, _17),
    "mtc 22": _example(mtc, _17, nests={"motorised": ["drive", *_MODES[:3]]} | _OTHER),
    "mtc 22, deeper": _example(
        mtc, _17, nests={"motorised": ["drive", "shared", "transit"], "shared": _MODES[:2]} | _OTHER
    ),
    "yogurt, wtp space": _example(
        yogurt,
        {"*": "b_featured * featured - price"} | {brand: f"asc_{brand}" for brand in _BRANDS},
        scale="b_scale",
    ),
    "yogurt, mixed": _example(
        yogurt,
        {"*": "b_featured * featured + b_price * price"} | {b: f"asc_{b}" for b in _BRANDS},
        random=dict.fromkeys(["b_featured", *(f"asc_{brand}" for brand in _BRANDS)], "normal"),
    ),
    "cars": _example(
        cars_us,
        {"*": " + ".join(f"b_{name} * {name}" for name in _CARS.split()) + " - price"},
        scale="b_scale",
    ),
    "games": _example(
        games,
        {"*": "b_own * own"}
        | {own: f"asc_{own} + b_hours_{own} * hours + b_age_{own} * age" for own in _PLATFORMS},
    ),
}
