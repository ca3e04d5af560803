"""What no tool can avoid: reading, decoding and projecting the chunks, with native codecs on every core.

    floor.py FOLDER EDGE

Of each image it takes the smallest level whose longer side reaches EDGE, or else the largest.
It knows only the layout of the benchmark's own stores, and prints the sum of their projections.
"""
import ctypes
import json
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from math import ceil

import numpy
from numcodecs import blosc

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3


def keep_freed_memory():
    """glibc would hand each chunk's memory back, and the floor would mostly measure page faults."""
    mallopt = getattr(ctypes.CDLL(None), "mallopt", None)
    if mallopt:
        mallopt(M_TRIM_THRESHOLD, 2**30)
        mallopt(M_MMAP_THRESHOLD, 2**25)


def read(path):
    with open(path, "rb") as file:
        return file.read()


def pyramids_in(folder):
    """The folders of each image's levels, from the largest."""
    try:
        [multiscale] = json.loads(read(f"{folder}/.zattrs"))["multiscales"]
    except (FileNotFoundError, KeyError):
        return [found for child in os.scandir(folder) if child.is_dir() for found in pyramids_in(child.path)]
    return [[f"{folder}/{dataset['path']}" for dataset in multiscale["datasets"]]]


def tiles_of(levels, edge):
    """For each channel and tile: the shape of a chunk, and the files that lie above one another there."""
    for level in levels[::-1]:
        array = json.loads(read(f"{level}/.zarray"))
        if max(array["shape"][3:]) >= edge:
            break
    channels, layers, rows, columns = (
        range(ceil(length / step)) for length, step in zip(array["shape"][1:], array["chunks"][1:])
    )
    return [
        (array["chunks"][2:], [f"{level}/0/{channel}/{layer}/{row}/{column}" for layer in layers])
        for channel, row, column in product(channels, rows, columns)
    ]


def sum_of_maximum(tile):
    shape, paths = tile
    brightest = numpy.zeros(shape[1:], "<u2")
    for path in paths:
        planes = numpy.ndarray(shape, "<u2", blosc.decompress(read(path)))
        numpy.maximum(brightest, planes.max(axis=0), out=brightest)
    return int(brightest.sum())


def main(folder, edge):
    keep_freed_memory()
    # The tiles are shared among the cores, so Blosc's own threads would only compete.
    blosc.use_threads = False
    tiles = [tile for levels in pyramids_in(folder) for tile in tiles_of(levels, int(edge))]
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        print(sum(threads.map(sum_of_maximum, tiles)))


main(*sys.argv[1:])
