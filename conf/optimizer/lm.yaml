# Levenberg-Marquardt on squared error, for small networks
_target_: mibench.training.levenberg_marquardt.LevenbergMarquardt
damping: 0.001
damping_factor: 10
