"""The plot of a search's held-out score."""

import pandas as pd
from matplotlib.ticker import MaxNLocator

from klrbench.api.display import style
from klrbench.api.display.figures import Picture


def picture(path: pd.Series, taken: int, missing: pd.Series, title: str) -> Picture:
    figure, ((ax,),) = style.panels(1, 1, 2.9)
    gain, low, high = path.iloc[0] + missing.to_numpy()
    kernel, grown = style.look("utility_klr").color, style.look("grown_logit").color
    ax.axhline(gain, color=kernel, ls="--", label="With a kernel, and its 95% interval")
    ax.axhspan(low, high, color=kernel, alpha=0.12, lw=0)
    ax.plot(path.index, path, color=grown, label="The search, repeated in each fold")
    ax.plot(path.index[0], path.iloc[0], "s", color="black", ms=5, label="The start")
    ax.plot(path.index[taken], path.iloc[taken], "o", color=grown, ms=6, label="The grown logit")
    ax.set(xlabel="Coefficients", ylabel="GMPCA on held-out training folds (%)")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    style.legend(figure, 2)
    style.title(figure, title)
    return Picture("advice", f"{title}: the held-out score by the number of coefficients.", figure)
