"""Was a value at risk exceeded as often as it should be, and at times that nobody could foresee?"""
