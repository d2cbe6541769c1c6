"""Shares, elasticities, willingness to pay and surplus, with their intervals."""
