"""From overrides and YAML files to one typed, checked configuration. Private."""
