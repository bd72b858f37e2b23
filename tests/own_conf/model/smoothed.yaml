# A LightningModule with label smoothing
_target_: own_parts.Smoothed
smoothing: 0.0
validation: null
