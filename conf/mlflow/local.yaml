# MLFLOW_TRACKING_URI, or else SQLite in outputs/; mlflow.uri names another store
uri: null
