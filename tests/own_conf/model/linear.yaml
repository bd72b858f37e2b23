# One linear layer
_target_: own_network.Linear
bias: true
