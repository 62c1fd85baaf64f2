"""The run folder, figures, the HTML report and MLflow."""
