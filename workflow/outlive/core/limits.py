"""Limits on input, set well above real use. Past them, outlive refuses at once."""

TABLE_BYTES = 100_000_000  #: a table's file, and ten times that for a workbook once unpacked
CELLS = 15_000_000
COLUMNS = 20_000  #: of any table; years or months may run across
YAML_BYTES = 2_000_000
YAML_DEPTH = 20
YAML_VALUES = 200_000  #: after aliases are expanded
REQUEST_BYTES = 200_000  #: to the web server
ASSETS = 100
HISTORY_YEARS = 1_000
HORIZON = 120
SCENARIOS = 1_000_000  #: in one sample
SAMPLE_VALUES = 500_000_000  #: scenarios × years × assets in one sample
SWEEP_POINTS = 100_000
OLDEST_AGE = 130
GROUPS = 100
