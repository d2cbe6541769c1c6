"""Threads, memory budgets and the compiled loops."""
