# A subject-adversarial network on learned band powers
_target_: adversarial.AdversarialNet
filters: 32
lr: 0.005
weight_decay: 0.01
warmup_epochs: 3
