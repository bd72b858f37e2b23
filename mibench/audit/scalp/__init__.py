"""The scalp maps of an audit: the patterns of any model and of its spatial filters, and a network's attributions."""
