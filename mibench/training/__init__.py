"""The Lightning module and the optimizers. Private."""
