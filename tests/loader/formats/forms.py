"""The forms in which a text file reaches symbet."""

import bz2
import gzip
import lzma
from pathlib import Path
from tempfile import TemporaryDirectory

import zstandard
from hypothesis import strategies as st

COMPRESSORS = {
    "gzip": gzip.compress,
    "bzip2": lambda data: bz2.compress(data, 1),
    "xz": lambda data: lzma.compress(data, preset=0),
    "zstd": zstandard.compress,
}

forms = st.tuples(
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", "\n", "\n\n\n"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "latin-1"]),
    st.sampled_from([None, *COMPRESSORS]),
)
words = st.text("abcXYZ019_.é", min_size=1, max_size=6).map("w{}".format)
residues = st.text("ACDEFGHIKLMNPQRSTVWYBJOUXZ", max_size=90).map("MEL{}".format)


def saved(lines, form):
    """Return the bytes of these lines in one of the ``forms``."""
    line_end, ending, encoding, compression = form
    data = ("\n".join(lines) + ending).replace("\n", line_end).encode(encoding)
    return COMPRESSORS[compression](data) if compression else data


def read_bytes(reader, data):
    """Return what a reader makes of a file that holds these bytes."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "sample")
        path.write_bytes(data)
        return reader(path)


def as_lists(record):
    return {name: column.tolist() for name, column in record.columns().items()}
