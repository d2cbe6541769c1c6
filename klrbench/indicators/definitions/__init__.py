"""Every indicator, in the order of the table."""

from klrbench.indicators.definitions import elasticities, shares, welfare, wtp

INDICATORS = (
    shares.market_share,
    shares.share_in_scenario,
    shares.change_in_share,
    elasticities.marginal_effect,
    elasticities.elasticity,
    welfare.logsum,
    welfare.change_in_surplus,
    wtp.willingness_to_pay,
)
