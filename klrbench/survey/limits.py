"""What we agree to read. Each is well above any travel survey."""

from klrbench.errors import InputError

LIMITS = {
    "bytes": 2_000_000_000,  # once decompressed
    "rows": 20_000_000,
    "columns": 2_000,
    "alternatives": 200,
    "levels": 1_000,  # in one categorical column
    "encoded features": 5_000,
}


def check_limit(what: str, count: int, where: str, cure: str = "") -> None:
    if count > LIMITS[what]:
        message = f"{where} has {count:,} {what} or more; the limit is {LIMITS[what]:,}. {cure}"
        raise InputError(message.strip())
