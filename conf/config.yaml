defaults:
  - mibench
  - experiment: null
