"""A released address of what draws a folder's report."""

from klrbench.bench.report.build import build_report, write_report

__all__ = ["build_report", "write_report"]
