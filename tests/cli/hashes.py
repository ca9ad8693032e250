"""The hashes of docs/certificate-files.md in plain integers, for tests that forge a certificate."""
import struct

import h5py

WORD = 2**64
STRIDE = 0x9E3779B97F4A7C15


def mix(x):
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 % WORD
    x = (x ^ x >> 27) * 0x94D049BB133111EB % WORD
    return x ^ x >> 31


def pair(x, y):
    return mix((mix((x + STRIDE) % WORD) + (y + 1) * STRIDE) % WORD)


def bits(real):
    return struct.unpack("<Q", struct.pack("<d", real))[0]


def key(real):
    return bits(real) ^ (WORD - 1 if bits(real) >> 63 else WORD // 2)


def text(string):
    word = 0
    for byte in string if isinstance(string, bytes) else string.encode():
        word = pair(word, byte)
    return word


def attribute_term(name, value):
    word = text(value) if isinstance(value, (bytes, str)) else bits(value) if isinstance(value, float) else int(value)
    return pair(text(name), word)


def dataset_term(path, values):
    seed = text(path)
    places = (seed + i if path == "/flow/steps" else pair(seed, i) for i in range(len(values)))
    return sum(pair(place, key(value) if isinstance(value, float) else value)
               for place, value in zip(places, values)) % WORD


def digest(file):
    """The digest of a file that holds nothing but its certificate."""
    objects = [file]
    file.visititems(lambda _, item: objects.append(item))
    left_out = ["digest"] + ["format_version"] * int(file.attrs["format_version"] == 1)
    terms = [attribute_term(name, value) for item in objects for name, value in item.attrs.items()
             if name not in left_out]
    terms += [dataset_term(item.name, item[:].tolist()) for item in objects if isinstance(item, h5py.Dataset)]
    return sum(terms) % WORD
