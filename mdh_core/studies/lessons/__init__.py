"""The arithmetic of the Classroom page: its lessons and its exercise sheet."""
