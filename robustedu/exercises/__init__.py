"""The lessons' self-checks, with a module for each lesson.

Call a check on your answer, and it prints whether the answer is right, with a hint if it is not.
"""
