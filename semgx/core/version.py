"""The release's version, which models, exports and MLflow runs carry."""

__version__ = "0.1.0"
