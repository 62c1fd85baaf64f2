# A scikit-learn estimator, named by model.estimator._target_; a random forest regressor if not
name: sklearn
_target_: semgx.models.sklearn_model.SklearnLearner
estimator:
  _target_: sklearn.ensemble.RandomForestRegressor
