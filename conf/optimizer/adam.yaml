# Adam, with altan2021's decay rates
_target_: torch.optim.Adam
lr: 0.001
betas: [0.9, 0.99]
eps: 1.0e-8
weight_decay: 0.0
