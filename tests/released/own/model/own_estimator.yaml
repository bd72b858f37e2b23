# A user's scikit-learn pipeline
_target_: sklearn.pipeline.make_pipeline
_args_:
  - _target_: sklearn.preprocessing.FunctionTransformer
    func: {_target_: hydra.utils.get_method, path: released_models.log_variance}
  - _target_: sklearn.linear_model.LogisticRegression
