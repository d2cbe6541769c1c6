"""A demand curve: shares, revenue and surplus at several levels of one price."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from klrbench.errors import InputError
from klrbench.indicators.definitions import revenue, shares, welfare
from klrbench.indicators.intervals import estimates, thinned
from klrbench.indicators.questions import BehaviourRequest, Questions
from klrbench.indicators.recalibration import recalibrated
from klrbench.indicators.responses import Responses
from klrbench.indicators.results import MODEL_FIXED
from klrbench.models.choice_model import ChoiceModel
from klrbench.support import progress
from klrbench.survey.dataset import Dataset

_COLUMNS = {
    shares.share_in_scenario.name: "share({})",
    revenue.revenue.name: "revenue",
    revenue.surcharge.name: "surcharge",
    welfare.change_in_surplus.name: "surplus",
    welfare.rule_of_a_half.name: "rule_of_a_half",
}


def demand_curve(
    fitted: ChoiceModel, data: Dataset, requests: Mapping[float, BehaviourRequest], seed: int
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each level. Each column has a band, NaN unless the model has draws.

    And doubts, of the lowest and the highest level.
    """
    levels = {level: Questions.of_scenario(request, data) for level, request in requests.items()}
    ends = [levels[level].scenario for level in (min(levels), max(levels))]
    if ends[0].steps[0].sets_level:
        raise InputError(
            f"A demand curve needs a number, and {ends[0].steps[0].name} is a category."
        )
    ends[0].check_estimated(fitted, data.test)
    lines, model = [], recalibrated(fitted, data.test, next(iter(levels.values())).shares)
    with progress.bar("Demand curve", len(levels), leave=False, delay=1) as bar:
        for questions in levels.values():
            questions = replace(questions, topics=("shares", "welfare"))
            responses, line = Responses(model, data.test, questions), dict[str, float]()
            table = estimates(fitted, responses, thinned(responses, seed), data.grouped, seed, None)
            for row in (row for row in table.rows if row.indicator in _COLUMNS):
                name = _COLUMNS[row.indicator].format(row.alternative)
                low, high = (np.nan, np.nan) if table.kind == MODEL_FIXED else (row.low, row.high)
                line |= {name: row.value, f"{name}_low": low, f"{name}_high": high}
            lines.append(line)
            bar.update()
    curve = pd.DataFrame(lines, index=list(levels))
    doubts = list(dict.fromkeys(text for end in ends for text in end.doubts(fitted, data.test)))
    if "surplus" not in curve or "revenue" not in curve:
        doubts.append(
            "Revenue needs a price that is part of dataset.money; and surplus needs dataset.money "
            "and a logit or UtilityKLR."
        )
    curve.attrs["money"] = questions.money.unit if questions.money else ""
    return curve[sorted(curve, key=lambda name: name.endswith(("_low", "_high")))], doubts
