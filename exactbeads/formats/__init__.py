"""From files to the model and back."""
