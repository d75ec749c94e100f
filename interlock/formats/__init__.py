"""Each kind of user's file, read into the model."""
