"""The event dock: records, parameters and common-cause groups."""
