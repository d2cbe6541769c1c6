"""The plot of how tastes follow the person."""

import pandas as pd
from matplotlib.figure import Figure

from klrbench.api.display import style

_MOST_COLUMNS = 4


def figure_of(table: pd.DataFrame, title: str) -> Figure:
    """Draw a row for each taste, and the few columns that move any of them most."""
    lines = table.groupby(["taste", "column", "alternative"], sort=False)
    moves = lines.value.agg(lambda own: own.max() - own.min()).groupby(["taste", "column"]).max()
    shares = (moves / moves.groupby("taste").transform("max")).groupby("column").sum()
    tastes, columns = list(table.taste.unique()), list(shares.nlargest(_MOST_COLUMNS).index)
    figure, axes = style.panels(len(tastes), len(columns), 1.7, sharey="row", sharex="col")
    names, colors = list(table.alternative.unique()), style.ALTERNATIVE_COLORS
    for (taste, column, name), line in lines:
        if column in columns:
            ax, color = (
                axes[tastes.index(taste), columns.index(column)],
                colors[names.index(name) % len(colors)],
            )
            if isinstance(line.x.iloc[0], str):
                errors = line.value - line.low, line.high - line.value
                ax.errorbar(
                    line.x.map(style.literal),
                    line.value,
                    errors,
                    fmt="o",
                    color=color,
                    label=f" {style.literal(name)}",
                )
                ax.tick_params(axis="x", labelrotation=45)
            else:
                ax.plot(
                    x := line.x.astype(float),
                    line.value,
                    color=color,
                    label=f" {style.literal(name)}",
                )
                ax.fill_between(x, line.low, line.high, color=color, alpha=0.2, lw=0)
    for ax, taste in zip(axes[:, 0], tastes, strict=True):
        ax.set_ylabel(style.literal(taste))
    for ax, column in zip(axes[-1], columns, strict=True):
        ax.set_xlabel(style.literal(column))
    style.legend(figure, 5)
    style.title(figure, title)
    return figure
