# A linear classifier of log variance
_target_: own_parts.Power
fault: null
