"""The last line of defence: judging a reading by the series that it gives."""
