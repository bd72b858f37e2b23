# Several augmentations; each member is an augmentation's name, with optional overrides
_target_: mibench.augmentation.chain.Chain
members: [shift, noise]
