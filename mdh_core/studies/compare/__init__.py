"""Several models against several tests."""
