# Stochastic gradient descent with momentum 0.9
_target_: torch.optim.SGD
lr: 0.01  # altan2021's 0.001 is too low with 20 subjects, which give few steps before the rate decays.
momentum: 0.9
weight_decay: 0.0
