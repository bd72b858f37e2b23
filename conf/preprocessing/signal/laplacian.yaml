# The surface Laplacian: MNE's current source density, in mV/m2
laplacian:
  _target_: mibench.preprocessing.signal.laplacian.SurfaceLaplacian
  lambda2: 1.0e-5  # The regularisation of the splines.
  stiffness: 4
