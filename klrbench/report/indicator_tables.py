"""A run's behavioural indicators, as compact text tables."""

from math import isnan

from klrbench.schema.indicators import MODEL_FIXED, OWN_ERROR, REFITS, Behaviour, Indicator

_SHOWN_ALTERNATIVES = 6
_SHOWN_ROWS = 25
_INTERVALS = {
    REFITS: "with 95% intervals from {refits} refits to resampled households",
    OWN_ERROR: "with 95% intervals that include the error of estimation",
    MODEL_FIXED: "without intervals, which need behaviour.refits",
}


def aligned(header: list[str], rows: list[list[str]], text_columns: int = 1) -> list[str]:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    sides = ["<"] * text_columns + [">"] * (len(header) - text_columns)
    return [
        "  " + "  ".join(f"{c:{s}{w}}" for c, s, w in zip(row, sides, widths, strict=True)).rstrip()
        for row in (header, *rows)
    ]


def indicator_tables(behaviour: Behaviour, in_sample: bool) -> list[str]:
    kind, found = behaviour.interval_kind, {row[:3]: row for row in behaviour.indicators}
    names = behaviour.alternatives[:_SHOWN_ALTERNATIVES]

    def shown(row: Indicator, form: str, scale: float = 1) -> str:
        if isnan(row.value):
            return "undefined"
        value = format(scale * row.value, form)
        margin = scale * max(row.high - row.value, row.value - row.low)
        if kind == MODEL_FIXED or isnan(margin):
            return value
        if row.indicator == "wtp p50":  # its interval can be lopsided
            return f"{value} ({row.low:{form}} to {row.high:{form}})"
        return f"{value} +-{margin:{form.lstrip('+').replace('4g', '3g')}}"

    def by_alternative(
        title: str, indicators: dict[str, str], form: str, scale: float
    ) -> list[str]:
        keys = dict.fromkeys(key[:2] for key in found if key[0] in indicators)
        rows = [
            [
                indicators[key[0]].format(key[1]),
                *(shown(found[*key, n], form, scale) for n in names),
            ]
            for key in keys
        ]
        return aligned([title, *names], rows[:_SHOWN_ROWS])

    intervals = _INTERVALS[kind].format(refits=behaviour.refits)
    lines = [f"On the {'training' if in_sample else 'test'} rows, {intervals}:"]
    shares = {"market share": "forecast", "change in market share": "change with {}"}
    lines += by_alternative("Market share (%)", shares, ".2f", 100)
    lines += by_alternative("Elasticity", {"elasticity": "{}"}, ".3f", 1)
    rows = []
    for (indicator, name, alternative), median in found.items():
        if indicator == "wtp p50":
            rest = {f"wtp {k}": ".4g" for k in ("p5", "p95")}
            rest |= {
                f"wtp {k}": ".0%" for k in ("attribute wrong sign", "cost wrong sign", "undefined")
            }
            values = ((found.get((k, name, alternative)), form) for k, form in rest.items())
            rows.append(
                [name, shown(median, ".4g")]
                + [
                    "" if row is None or isnan(row.value) else format(row.value, form)
                    for row, form in values
                ]
            )
    if rows:
        header = ["Willingness to pay", "median", "5%", "95%", "wrong sign", "of cost", "undefined"]
        lines += aligned(header, rows[:_SHOWN_ROWS])
    for key, row in found.items():
        if key[0] == "change in consumer surplus":
            lines.append(f"  Consumer surplus a trip, with {key[1]}: {shown(row, '+.4g')}")
    if behaviour.recalibration:
        moved = ", ".join(f"{name} {shift:+.3f}" for name, shift in behaviour.recalibration.items())
        lines.append(f"  The constants were moved to give behaviour.shares: {moved}")
    return lines
