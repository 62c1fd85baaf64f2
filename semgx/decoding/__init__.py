"""The causal decoder: its steps, fitting, saving and loading."""
