# A classifier that fails or dawdles on request
_target_: own_models.Moody
mood: fine
pause: 0.0
gain: 1.0
