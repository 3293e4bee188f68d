import os

# The terminal view wraps and splits to the window, which must not decide a test.
os.environ["COLUMNS"] = "100"
