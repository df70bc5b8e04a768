"""Calls the functions that arrive on standard input, inside an installation."""

import os
import pickle
import sys
import traceback

import django

django.setup()
answers, sys.stdout = os.fdopen(os.dup(1), "wb"), sys.stderr

if __name__ == "__main__":
    from django.db import connection
    from django.utils import translation

    translation.activate("en")
    while sys.stdin.buffer.peek(1):
        function, arguments = pickle.load(sys.stdin.buffer)
        try:
            answer = "", function(*arguments)
        except Exception:
            answer = traceback.format_exc(), None
        connection.close()  # tests cut every connection
        pickle.dump(answer, answers)
        answers.flush()
