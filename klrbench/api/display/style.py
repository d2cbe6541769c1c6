"""One name, colour and marker for each method, wherever it appears; and how figures are saved."""

import io
import zlib
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter


@dataclass(frozen=True)
class Look:
    label: str
    color: str
    marker: str


# Okabe and Ito's and Paul Tol's colour-blind-safe palettes, in the order of the tables.
LOOKS = {
    "mnl": Look("MNL", "#000000", "s"),
    "svm": Look("SVM", "#999933", "v"),
    "linear_svm": Look("Linear SVM", "#DDCC77", "^"),
    "rf": Look("Random forest", "#117733", "P"),
    "xgboost": Look("XGBoost", "#44AA99", "X"),
    "mlp": Look("MLP", "#AA4499", "p"),
    "uniform_nystrom": Look("Uniform Nyström KLR", "#56B4E9", "s"),
    "kmeans_nystrom": Look("k-means Nyström KLR", "#E69F00", "o"),
    "dac_nystrom": Look("DAC Nyström KLR", "#009E73", "^"),
    "rls_nystrom": Look("RLS Nyström KLR", "#CC79A7", "v"),
    "rpcholesky_nystrom": Look("RPCholesky Nyström KLR", "#332288", "D"),
    "exact_klr": Look("Exact KLR", "#000000", "o"),
    "tuned_xgboost": Look("XGBoost, our search", "#0072B2", "X"),
    "lightgbm": Look("LightGBM", "#117733", "P"),
    "signed_boosting": Look("Signed boosting", "#44AA99", ">"),
    "catboost": Look("CatBoost", "#999933", "v"),
    "tuned_mlp": Look("MLP, our search", "#AA4499", "p"),
    "warped_mlp": Look("MLP on warped inputs", "#882255", "h"),
    "adaptive_klr": Look("AdaptiveKLR", "#D55E00", "D"),
    "utility_klr": Look("UtilityKLR", "#6A3D9A", "*"),
    "logit": Look("Written logit", "#1F4E79", "H"),
    "grown_logit": Look("Grown logit", "#B2182B", "8"),
    "mixed_logit": Look("Mixed logit", "#009E73", "d"),
    "latent_class": Look("Latent class logit", "#8C510A", "<"),
    "lbfgsb": Look("L-BFGS-B", "#004488", "s"),
    "gd": Look("GD", "#777777", "^"),
    "momentum": Look("Momentum", "#33BBEE", "v"),
    "adam": Look("Adam", "#BB5566", "D"),
    "sgd": Look("Mini-batch SGD", "#228833", "P"),
    "auto": Look("Fast solver", "#E69F00", "o"),
}
_OWN_COLORS = ("#555555", "#CC3311", "#663333", "#225555")
ALTERNATIVE_COLORS = ("#4477AA", "#EE6677", "#228833", "#CCBB44", "#66CCEE", "#AA3377", "#BBBBBB")
_DATA_LABELS = {
    "lpmc": "LPMC",
    "lpmc_extended": "LPMC, extended",
    "nts": "NTS",
    "nts_all_rows": "NTS, all rows",
    "swissmetro": "Swissmetro",
    "optima": "Optima",
}

SETTINGS: Any = {
    "font.size": 8.5,
    "axes.titlesize": 9,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,
    "text.hinting": "no_hinting",  # the PNG shares the PDF's layout, so its text must be as wide
}


def applied() -> AbstractContextManager[None]:
    """Figures made within this have our look, and the user's settings stay as they are."""
    return mpl.rc_context(SETTINGS)


def look(name: str) -> Look:
    """A user's own model gets a colour and a marker from its name."""
    number = zlib.crc32(name.encode())
    return LOOKS.get(name, Look(name, _OWN_COLORS[number % len(_OWN_COLORS)], "h8<>H"[number % 5]))


def model_label(model: str, variant: str = "") -> str:
    return look(model).label + (f" ({variant})" if variant else "")


def model_order(model: str) -> int:
    return list(LOOKS).index(model) if model in LOOKS else len(LOOKS)


def data_label(dataset: str) -> str:
    return _DATA_LABELS.get(dataset, dataset)


def literal(text: object) -> str:
    """Keep Matplotlib from reading a user's text as mathematics."""
    return str(text).replace("$", r"\$")


def line_style(name: str, variant: str = "") -> dict[str, Any]:
    return {
        "color": look(name).color,
        "marker": look(name).marker,
        "label": literal(model_label(name, variant)),
    }


class _Displayed(Figure):
    """Jupyter shows a plain Figure only after pyplot has drawn one."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=110)
        return content.getvalue()


def panels(rows: int, columns: int, height: float = 2.3, **sharing: Any) -> tuple[Figure, Any]:
    """A journal page wide, with room for a legend below."""
    figure = _Displayed(
        figsize=(7.2 if columns > 1 else 5.2, height * rows + 0.5), layout="constrained"
    )
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def title(figure: Figure, *parts: str) -> None:
    """Name the data and the model, since a figure's file travels without its caption."""
    figure.suptitle(literal(": ".join(parts)), fontsize=9, fontweight="bold", wrap=True)


def legend(figure: Figure, columns: int = 3) -> None:
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


def figure_files(figure: Figure, stem: str) -> dict[str, bytes]:
    """PDF and PNG, with no dates, so that redrawing changes no file."""
    files = {}
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            if high < 300 * low:
                axis.set_major_locator(LogLocator(subs=(1, 3)))
            axis.set_major_formatter(lambda value, _: f"{value:g}")
            axis.set_minor_formatter(NullFormatter())
    with mpl.rc_context(SETTINGS):
        for kind, metadata in (("pdf", {"CreationDate": None}), ("png", {})):
            content = io.BytesIO()
            figure.savefig(content, format=kind, dpi=200, metadata=metadata)
            figure.set_layout_engine("none")  # the first pass has placed everything
            files[f"{stem}.{kind}"] = content.getvalue()
    return files
