"""Immutable data: problems, forbidden sets, schedules, results and certificates; errors; limits."""
