# Linear discriminant analysis with a shrunk covariance, for classes
name: lda
_target_: semgx.models.lda.Lda
shrinkage: auto
temperature: 1.0
