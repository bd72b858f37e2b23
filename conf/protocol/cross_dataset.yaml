# Test on each member of dataset=pool in turn, after training on the other members
_target_: mibench.evaluation.protocols.CrossDataset
test_datasets: null  # The members to test on, by name or by number from 1. They are held out together.
validation: 0.15
split_windows: false
