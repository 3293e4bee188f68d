"""Jobs for the worker's tests, in a module that a worker can import."""

import os

from symopt.errors import InputError


def hangs():
    yield "first"
    yield sum(range(10**15))  # one C call, which no signal handler can interrupt


def prints():
    print("noise")
    yield os.getpid()


def refuses():
    yield 1
    raise InputError("no")


def fails():
    yield 1 / 0


def dies():
    yield os._exit(1)
