"""The paper's appendix table: search spaces, its values and ours."""

from typing import Any

from klrbench.api.display import style
from klrbench.api.display.tables import Table
from klrbench.bench.records.experiment import ExperimentRecord
from klrbench.bench.report.section import Section, by_model, by_survey


def draw(experiment: ExperimentRecord) -> Section:
    section = Section()
    for dataset, cells in by_survey(experiment.fits).items():
        rows = []
        for (model, _), (run, *_) in by_model(cells).items():
            config = run.config
            published = run.presets.get(config.dataset.preset or "", {})
            budget = config.search and config.search.budget
            source = "published" if published else "default"
            if budget:
                source = f"{budget.evals} trials × {budget.folds} folds"
                source += f", on {budget.max_rows:,} rows" if budget.max_rows else ""
            rows += [
                [
                    style.model_label(model),
                    name,
                    _describe(space),
                    _short(published.get(name)),
                    _short(config.model.options.get(name)),
                    source,
                    "yes" if config.search and name in config.search.on_bounds else None,
                ]
                for name, space in run.space.items()
            ]
        columns = dict.fromkeys(
            (
                "Model",
                "Hyperparameter",
                "Search space",
                "Paper",
                "Here",
                "Ours is from",
                "On a bound",
            ),
            "",
        )
        caption = (
            f"{style.data_label(dataset)}: the paper searched 1,000 trials for each model. It "
            "fixes l2 (λ) and gives no learning rate; those two spaces are ours, as are all "
            "those of our XGBoost search."
        )
        section.blocks.append(Table(f"hyperparameters_{dataset}", caption, columns, rows))
    return section


def _describe(space: dict[str, list[Any]]) -> str:
    ((kind, values),) = space.items()
    return f"{kind} [{', '.join(str(_short(value)) for value in values)}]"


def _short(value: Any) -> str | None:
    return None if value is None else f"{value:.4g}" if isinstance(value, float) else str(value)
