# A user's torch module that has every hook which the release honoured
_target_: released_models.Hooked
