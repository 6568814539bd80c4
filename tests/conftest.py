import os
import signal

# A shell's background job ignores Ctrl-C, and so would every process that a test interrupts.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Tests are of the machine code. tests/compiled holds the interpreter against it.
os.environ["KFACTOR_ALWAYS_COMPILE"] = "1"
