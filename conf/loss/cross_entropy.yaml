# Cross-entropy, with optional label smoothing
_target_: torch.nn.CrossEntropyLoss
label_smoothing: 0.0
