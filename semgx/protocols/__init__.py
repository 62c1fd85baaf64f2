"""The acquire, train and track stages, and the runner that chains them."""
