"""Sizes past which input is refused. Each is far above what real models need; docs/formats.md lists them."""

MAX_FILE_BYTES = 256 * 2**20
MAX_SYMBOLS = 2_000_000
MAX_NESTING = 100
MAX_GROUP_MEMBERS = 1000
MAX_GROUP_EVENTS = 4095
MAX_STANDBY_UNITS = 100
MAX_TABLE_ROWS = 1_048_576
