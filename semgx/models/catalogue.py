"""The modules whose `@stored` steps a saved decoder may name. None of them imports torch."""

STEP_MODULES = (
    "semgx.models.blocks",
    "semgx.models.hill",
    "semgx.models.kalman",
    "semgx.models.linear",
    "semgx.models.network",
    "semgx.models.sklearn_model",
)
